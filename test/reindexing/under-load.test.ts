import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startGateway, tokenFor } from '../support/gateway.ts';
import { commandsOn } from '../writes/commands.ts';
import { expectChildrenToMatch, mutations, named, numbered, storedDocuments } from '../writes/stored.ts';

// With its child each book is two documents, so each of three shards takes more than one page of 1,000.
const seeded = 1700;
const lanes = 3;

let gateway;
let token;
/** What the acknowledged writes add up to. */
const model = new Map();
const sales = [];
beforeAll(async () => {
  gateway = await startGateway();
  token = await tokenFor('clerk', { scopes: ['write'] });
  const books = numbered(seeded, (at) => ({ id: `book-${at}`, title: 'Seeded', authors: named(`Author ${at}`) }));
  books.push({ id: 'still', title: 'Still', authors: named('Ann Still') });
  await gateway.saveBooks(books);
  for (const { id, authors } of books) model.set(id, { authors, comments: 0 });
});
afterAll(() => gateway.close());

/** Each gives a mutation, its variables, and what to note once it is acknowledged. */
const writes = [
  (id) => [mutations.delete, { id }, () => model.delete(id)],
  (old) => {
    const input = { id: `${old}-sequel`, title: 'Added', authors: named('Ann Added', 'Bob Added') };
    return [mutations.save, { input }, () => model.set(input.id, { authors: input.authors, comments: 0 })];
  },
  (id) => [mutations.update, { id, patch: { authors: [] } }, () => model.set(id, { authors: [], comments: 0 })],
  (bookId) => [mutations.comment, { bookId, text: 'Noted' }, () => model.get(bookId).comments++],
  (bookId) => [mutations.sell, { input: { id: bookId, bookId, price: 1 } }, () => sales.push(bookId)],
];

let turn = 0;
async function keepWriting(running) {
  while (running() && turn < seeded) {
    // 37 and the number of books share no factor, so no book has two turns.
    const [mutation, variables, note] = writes[turn % writes.length](`book-${(turn++ * 37) % seeded}`);
    const { codes } = await gateway.request(mutation, variables, { token });
    if (codes.length === 0) note();
    else expect(codes).toEqual(['WRITES_PAUSED']);
    await sleep(20);
  }
}

async function keepReading(running) {
  const query = '{ books(where: { authors: { some: { name: { eq: "Ann Still" } } } }) { nodes { id } } }';
  while (running()) {
    expect(await gateway.data(query)).toEqual({ books: { nodes: [{ id: 'still' }] } });
    await sleep(50);
  }
}

test.each([
  [1, 3],
  [3, 1],
])(
  'loses no acknowledged write or delete, and fails no read, from %i to %i shards',
  async (_, shards) => {
    const commands = commandsOn(gateway.prefix);
    const before = turn;
    let done = false;
    const running = () => !done;
    const reindexing = commands.json(['reindex', '--shards', String(shards)]).finally(() => {
      done = true;
    });
    await Promise.all([reindexing, keepReading(running), ...numbered(lanes, () => keepWriting(running))]);
    expect(turn - before).toBeGreaterThan(writes.length);

    const books = await expectChildrenToMatch(gateway.prefix);
    const stored = books.map(({ id, credits, comments }) => [
      id,
      { authors: credits.map(({ name }) => ({ name })), comments: comments.length },
    ]);
    expect(new Map(stored)).toEqual(model);
    expect((await storedDocuments(`${gateway.prefix}sales`)).map(({ _id }) => _id).sort()).toEqual(sales.sort());
    expect((await gateway.service.catalog.indices.catalog.status()).serving).toMatchObject({
      shards,
      writesPaused: false,
    });
  },
  180_000,
);
