import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { startGateway, tokenFor } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { injectFault, writesChildren } from './faults.ts';
import { expectChildrenToMatch, idsWhere, mutations, named, numbered, writtenBy } from './stored.ts';

let proxy;
let gateways;
let token;
beforeAll(async () => {
  proxy = await startProxy(inject('engineUrl'));
  const first = await startGateway();
  gateways = [first, await startGateway({ prefix: first.prefix, url: proxy.url })];
  token = await tokenFor('clerk', { scopes: ['write'] });
});
afterAll(async () => {
  await gateways[1].close();
  await gateways[0].close();
  await proxy.close();
});

const atOnce = (mutation, variables) =>
  Promise.all(variables.map((each, at) => gateways[at % 2].request(mutation, each, { token })));

test('applies all updates of one book that arrive together through two gateways', async () => {
  await gateways[0].saveBooks([{ id: 'shared', title: 'Old' }]);
  const changes = { title: 'New', description: 'Text', publisher: 'House', language: 'fr', rating: 3, reviewCount: 7 };
  const patches = [
    ...Object.entries(changes).map(([field, value]) => ({ [field]: value })),
    { authors: named('Ann Joint') },
  ];
  const results = await atOnce(
    mutations.update,
    patches.map((patch) => ({ id: 'shared', patch })),
  );
  expect(results.flatMap(({ codes }) => codes)).toEqual([]);
  expect((await gateways[0].admin(`{ book(id: "shared") { ${Object.keys(changes)} } }`)).book).toEqual(changes);
  expect(await idsWhere(gateways[1], writtenBy('Ann Joint'))).toEqual(['shared']);
});

test('lets exactly one of several updates with the same ifVersion through', async () => {
  const { saveBook } = await gateways[0].admin(mutations.save, { input: { id: 'guarded', title: 'Guarded' } });
  const results = await atOnce(
    mutations.update,
    numbered(6, (at) => ({ id: 'guarded', patch: { reviewCount: at }, ifVersion: saveBook.version })),
  );
  expect(results.flatMap(({ codes }) => codes)).toEqual(Array(5).fill('CONFLICT'));
  const { book } = await gateways[0].admin('{ book(id: "guarded") { reviewCount } }');
  expect(book.reviewCount).toBe(results.findIndex(({ errors }) => !errors));
});

test('ends with the children of the last save when saves and deletes race', async () => {
  const input = (at) => ({
    id: `raced-${at % 3}`,
    title: 'Raced',
    authors: numbered(at % 5, (n) => ({ name: `Racer ${at}-${n}` })),
  });
  const results = await Promise.all([
    atOnce(
      mutations.save,
      numbered(18, (at) => ({ input: input(at) })),
    ),
    atOnce(
      mutations.delete,
      numbered(4, (at) => ({ id: input(at).id })),
    ),
  ]);
  expect(results.flat().flatMap(({ codes }) => codes)).toEqual([]);
  await expectChildrenToMatch(gateways[0].prefix);
});

test.each([
  ['save', mutations.save, { input: { id: 'late-save', title: 'Later', authors: named('Later One') } }],
  ['delete', mutations.delete, { id: 'late-delete' }],
])("ignores an earlier save's children that arrive after a later %s", async (kind, mutation, variables) => {
  const held = injectFault(proxy, writesChildren, async ({ forward, reply }) => {
    await gateways[0].admin(mutation, variables);
    reply(await forward());
  });
  await gateways[1].admin(mutations.save, {
    input: { id: `late-${kind}`, title: 'Earlier', authors: named('Early One', 'Early Two') },
  });
  expect(held.hits).toBe(1);
  await expectChildrenToMatch(gateways[0].prefix);
});

test('gives twenty replies at once, through two gateways, twenty different numbers', async () => {
  await gateways[0].saveBooks([{ id: 'talked', title: 'Talked About' }]);
  const { data } = await gateways[0].request(mutations.comment, { bookId: 'talked', text: 'First' }, { token });
  const replies = await atOnce(
    mutations.comment,
    numbered(20, (at) => ({ bookId: 'talked', parentId: data.addComment.id, text: `Reply ${at}` })),
  );
  expect(replies.flatMap(({ codes }) => codes)).toEqual([]);
  const answered = replies.map(({ data }) => data.addComment).sort((one, other) => one.sequence - other.sequence);
  expect(answered.map(({ position }) => position)).toEqual(numbered(20, (at) => `1.${at + 1}`));
  const { book } = await gateways[1].admin('{ book(id: "talked") { comments { position text } } }');
  expect(book.comments.slice(1)).toEqual(answered.map(({ position, text }) => ({ position, text })));
});
