import { afterAll, afterEach, beforeAll, expect, inject, test } from 'vitest';
import { startGateway, tokenFor } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { injectFault, refusingHalf, writesBooks } from './faults.ts';
import { expectChildrenToMatch, idsWhere, mutations, named, numbered, writtenBy } from './stored.ts';

let proxy;
let gateway;
let token;
const shelve = async (publisher, count = 4) => {
  await gateway.saveBooks(
    numbered(count, (at) => ({
      id: `${publisher}-${at}`,
      title: 'Shelved',
      publisher,
      authors: named(`Ann ${publisher}`),
    })),
  );
  return { publisher: { eq: publisher } };
};
beforeAll(async () => {
  proxy = await startProxy(inject('engineUrl'));
  gateway = await startGateway({ url: proxy.url, limits: { booksPerWriteByFilter: 10 } });
  token = await tokenFor('clerk', { scopes: ['write'] });
  await shelve('safe');
});
afterEach(async () => {
  proxy.intercept = undefined;
  expect(await idsWhere(gateway, { publisher: { eq: 'safe' }, rating: { exists: false } })).toHaveLength(4);
});
afterAll(async () => {
  await gateway.close();
  await proxy.close();
});

test('updates the books that a filter gives, their authors too', async () => {
  await shelve('patched');
  const variables = { where: writtenBy('Ann patched'), patch: { rating: 2, authors: named('New One', 'New Two') } };
  expect((await gateway.admin(mutations.updateWhere, variables)).updateBooks).toEqual({
    matched: 4,
    changed: 4,
    failed: 0,
  });
  expect(await idsWhere(gateway, { rating: { eq: 2 }, ...writtenBy('New Two') })).toHaveLength(4);
  await expectChildrenToMatch(gateway.prefix);
});

test('deletes the books that a filter gives, their authors too', async () => {
  const where = await shelve('deleted', 10);
  expect((await gateway.admin(mutations.deleteWhere, { where })).deleteBooks).toEqual({
    matched: 10,
    changed: 10,
    failed: 0,
  });
  expect((await gateway.admin(mutations.deleteWhere, { where })).deleteBooks).toEqual({
    matched: 0,
    changed: 0,
    failed: 0,
  });
  await expectChildrenToMatch(gateway.prefix);
});

test('only counts in a dry run', async () => {
  const variables = { where: { publisher: { eq: 'safe' } }, patch: { rating: 1 }, dryRun: true };
  expect((await gateway.admin(mutations.updateWhere, variables)).updateBooks).toEqual({
    matched: 4,
    changed: 0,
    failed: 0,
  });
  expect((await gateway.admin(mutations.deleteWhere, variables)).deleteBooks).toEqual({
    matched: 4,
    changed: 0,
    failed: 0,
  });
});

test('changes nothing where more books match than the limit', async () => {
  const where = await shelve('many', 11);
  const { codes, errors } = await gateway.request(mutations.deleteWhere, { where }, { token });
  expect(codes).toEqual(['LIMIT_EXCEEDED']);
  expect(errors[0].message).toMatch(/11 books.*limit is 10/);
  expect(await idsWhere(gateway, where)).toHaveLength(11);
});

test.each([
  {},
  { language: null },
  { language: {} },
  { language: { eq: null } },
  { language: { notIn: [] } },
  { language: { ignoreCase: true } },
  { publishedDate: { timeZone: 'UTC' } },
  { title: { contains: '' } },
  { title: { startsWith: [''] } },
  { and: [] },
  { or: [{ id: { eq: 'x' } }, {}] },
  { not: { language: { in: [] } } },
  { authors: { some: {} } },
  { authors: { count: {} } },
])('refuses a filter in which %j asks nothing', async (part) => {
  const where = { and: [{ publisher: { eq: 'safe' } }, part] };
  expect(
    (await gateway.request(mutations.updateWhere, { where, patch: { rating: 1 }, dryRun: true }, { token })).codes,
  ).toEqual(['BAD_USER_INPUT']);
  expect((await gateway.request(mutations.deleteWhere, { where, dryRun: true }, { token })).codes).toEqual([
    'BAD_USER_INPUT',
  ]);
});

test.each([
  'mutation ($v: StringFilter) { deleteBooks(where: { publisher: { eq: "safe" }, language: $v }) { changed } }',
  'mutation ($v: Float) { updateBooks(where: { publisher: { eq: "safe" }, rating: { exists: false, lt: $v } }, patch: { rating: 1 }) { changed } }',
  'mutation ($v: IdFilter) { ...F } fragment F on Mutation { deleteBooks(where: { publisher: { eq: "safe" }, id: $v }) { changed } }',
])('refuses a variable that was not supplied: %s', async (mutation) => {
  // An operation that is sent often is compiled, and its variables then arrive another way.
  for (let sent = 0; sent < 5; sent++) {
    const { codes, errors } = await gateway.request(mutation, {}, { token });
    expect(codes).toEqual(['BAD_USER_INPUT']);
    expect(errors[0].message).toContain('$v');
  }
});

test('refuses a bad patch before it changes any book', async () => {
  const variables = { where: { publisher: { eq: 'safe' } }, patch: { rating: 6 } };
  expect((await gateway.request(mutations.updateWhere, variables, { token })).codes).toEqual(['BAD_USER_INPUT']);
});

test('spares a book that leaves the filter meanwhile, and keeps the change of one that stays', async () => {
  const where = await shelve('moving');
  injectFault(proxy, writesBooks, async ({ forward, reply }) => {
    await gateway.admin(mutations.update, { id: 'moving-0', patch: { publisher: 'elsewhere' } });
    await gateway.admin(mutations.update, { id: 'moving-1', patch: { language: 'fr' } });
    reply(await forward());
  });
  const { updateBooks } = await gateway.admin(mutations.updateWhere, { where, patch: { rating: 5 } });
  expect(updateBooks).toEqual({ matched: 4, changed: 3, failed: 0 });
  expect(await idsWhere(gateway, { rating: { eq: 5 } })).toEqual(['moving-1', 'moving-2', 'moving-3']);
  expect(await idsWhere(gateway, { language: { eq: 'fr' } })).toEqual(['moving-1']);
});

test('counts the books that the engine refused as failed', async () => {
  const where = await shelve('refused');
  injectFault(proxy, writesBooks, refusingHalf);
  expect((await gateway.admin(mutations.deleteWhere, { where })).deleteBooks).toEqual({
    matched: 4,
    changed: 2,
    failed: 2,
  });
  expect(await idsWhere(gateway, where)).toHaveLength(2);
});

test.each([
  ['a timeout', { timed_out: true }, 'ENGINE_TIMEOUT'],
  ['a failed shard', { _shards: { total: 2, successful: 1, failed: 1, failures: [] } }, 'PARTIAL_RESULT'],
  [
    'a failed search',
    { status: 503, hits: undefined, error: { type: 'search_phase_execution_exception' } },
    'ENGINE_UNAVAILABLE',
  ],
])('writes nothing where its search had %s under status 200', async (_, fault, code) => {
  const spoil = async ({ forward, reply }) => {
    const { responses } = JSON.parse((await forward()).body);
    reply({ status: 200, body: { responses: responses.map((response) => ({ ...response, ...fault })) } });
  };
  injectFault(proxy, ({ path }) => path.includes('_msearch'), spoil, Number.POSITIVE_INFINITY);
  expect(
    (await gateway.request(mutations.deleteWhere, { where: { publisher: { eq: 'safe' } } }, { token })).codes,
  ).toEqual([code]);
});
