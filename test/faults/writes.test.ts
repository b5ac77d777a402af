import { afterAll, beforeAll, beforeEach, expect, inject, test } from 'vitest';
import { startGateway, tokenFor } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { atFirst, faults } from './faults.ts';

const bulk = /_bulk/;
let proxy;
let gateway;
let token;

beforeAll(async () => {
  proxy = await startProxy(inject('engineUrl'));
  gateway = await startGateway({ url: proxy.url });
  token = await tokenFor('root', { scopes: ['admin'] });
});

beforeEach(() => {
  proxy.intercept = undefined;
});

afterAll(async () => {
  await gateway?.close();
  await proxy.close();
});

test.each(['lostReply', 'cutOff', 'reset', 'unavailable', 'tooManyRequests'])(
  'a comment and a sale are each stored once, though their write meets %s',
  async (id) => {
    await gateway.saveBooks([{ id, title: 'Dune' }]);
    proxy.intercept = atFirst(1, faults[id], bulk);
    await gateway.admin('mutation ($id: ID!) { addComment(bookId: $id, text: "Once") { id } }', { id });
    proxy.intercept = atFirst(1, faults[id], bulk);
    await gateway.admin('mutation ($id: ID!) { recordSale(input: { bookId: $id, price: 5 }) { id } }', { id });
    const { book } = await gateway.admin(
      'query ($id: ID!) { book(id: $id) { comments { text } sales { totalCount } } }',
      {
        id,
      },
    );
    expect(book).toEqual({ comments: [{ text: 'Once' }], sales: { totalCount: 1 } });
  },
);

test('a conditional update whose reply is lost does not conflict with itself', async () => {
  const { saveBook } = await gateway.admin('mutation { saveBook(input: { id: "emma", title: "Emma" }) { version } }');
  proxy.intercept = atFirst(1, faults.lostReply, bulk);
  const update =
    'mutation ($version: String) { updateBook(id: "emma", patch: { rating: 4 }, ifVersion: $version) { rating } }';
  expect(await gateway.admin(update, saveBook)).toEqual({ updateBook: { rating: 4 } });
});

test('a write after which the engine goes silent is OUTCOME_UNKNOWN, and was sent once', async () => {
  let writes = 0;
  proxy.intercept = async (request) => {
    if (bulk.test(request.path) && writes++ === 0) return faults.lostReply(request);
    return writes > 0 ? faults.reset(request) : request.reply(await request.forward());
  };
  const { codes } = await gateway.request(
    'mutation { saveBook(input: { id: "x", title: "X" }) { id } }',
    {},
    { token },
  );
  expect([codes, writes]).toEqual([['OUTCOME_UNKNOWN'], 1]);
});

test('a write to an engine that is down says that it is unavailable, not that the outcome is unknown', async () => {
  proxy.intercept = faults.reset;
  const { codes } = await gateway.request(
    'mutation { saveBook(input: { id: "y", title: "Y" }) { id } }',
    {},
    { token },
  );
  expect(codes).toEqual(['ENGINE_UNAVAILABLE']);
});
