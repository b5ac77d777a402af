import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { holding } from '../faults/faults.ts';
import { startGateway, tokenFor } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { repeated, times } from './sizes.ts';

const limits = {
  defaultPageSize: 2,
  pageSize: 3,
  booksPerWriteByFilter: 3,
  commentsPerBook: 2,
  waitingOperations: 3,
  subscriptions: 3,
  subscriptionFilters: 2,
  requestBytes: 1000,
  responseCharacters: 20_000,
};
const patiently = { timeout: 20_000 };
let proxy;
let gateway;
let token;

beforeAll(async () => {
  proxy = await startProxy(inject('engineUrl'));
  gateway = await startGateway({ url: proxy.url, limits });
  token = await tokenFor('root', { scopes: ['admin'] });
  await gateway.saveBooks(times(4, (at) => ({ id: `b${at}`, title: 'Book', reviewCount: at })));
});

afterAll(async () => {
  await gateway?.close();
  await proxy.close();
});

test('the page sizes are those of the configuration', async () => {
  expect((await gateway.data('{ books { nodes { id } } }')).books.nodes).toHaveLength(2);
  const { errors } = await gateway.request('{ books(first: 4) { nodes { id } } }');
  expect(errors[0].message).toMatch('`first` is 4, and the limit is 3.');
});

test('a write by filter that matches too many books changes none', async () => {
  const update = (most) =>
    `mutation { updateBooks(where: { reviewCount: { lt: ${most} } }, patch: { language: "en" }) { changed } }`;
  expect((await gateway.request(update(4), {}, { token })).codes).toEqual(['LIMIT_EXCEEDED']);
  expect((await gateway.data('{ books(where: { language: { eq: "en" } }) { totalCount } }')).books.totalCount).toBe(0);
  expect(await gateway.admin(update(3))).toEqual({ updateBooks: { changed: 3 } });
});

test('a book takes comments up to its limit', async () => {
  const comment = async () =>
    (await gateway.request('mutation { addComment(bookId: "b0", text: "Good") { id } }', {}, { token })).codes;
  expect([await comment(), await comment(), await comment()]).toEqual([[], [], ['LIMIT_EXCEEDED']]);
});

test('a body may be exactly as large as the limit', async () => {
  const post = async (bytes) => {
    const body = '{"query":"{ __typename }"}'.padEnd(bytes);
    return (await fetch(gateway.url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })).status;
  };
  expect([await post(1000), await post(1001)]).toEqual([200, 413]);
});

test('a result that aliases make too long is refused whole', async () => {
  await gateway.admin(`mutation { updateBook(id: "b0", patch: { description: "${'long '.repeat(150)}" }) { id } }`);
  const repeating = (count) =>
    gateway.request(`{ book(id: "b0") { ${repeated(count, (at) => `a${at}: description`)} } }`);
  expect((await repeating(10)).codes).toEqual([]);
  expect(await repeating(40)).toMatchObject({ data: null, codes: ['LIMIT_EXCEEDED'] });
});

test('past the limit of waiting operations, sheds with OVERLOADED and Retry-After, and then recovers', async () => {
  const query = '{ books { totalCount } }';
  const held = holding(proxy);
  const waiting = times(3, () => gateway.request(query));
  await expect.poll(() => held.open, patiently).toBe(3);

  const { codes, response } = await gateway.request(query);
  expect([codes, response.status, response.headers.get('retry-after')]).toEqual([['OVERLOADED'], 503, '1']);
  expect(held.open).toBe(3);
  expect((await fetch(new URL('/health', gateway.url))).status).toBe(200);

  held.release();
  expect((await Promise.all(waiting)).map((result) => result.codes)).toEqual([[], [], []]);
  expect(await gateway.data(query)).toEqual({ books: { totalCount: 4 } });
});

test('subscriptions and their distinct filters are limited, and one that leaves frees its place', async (context) => {
  const clients = [];
  context.onTestFinished(() => clients.forEach((client) => void client.abort()));
  /** The start of the stream: a comment where it is open, and else the refusal. */
  const subscribe = async (language) => {
    const client = new AbortController();
    clients.push(client);
    const response = await fetch(gateway.url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', accept: 'text/event-stream' },
      body: JSON.stringify({ query: `subscription { bookSaved(where: { language: { eq: "${language}" } }) { id } }` }),
      signal: client.signal,
    });
    return Promise.race([response.text().catch(() => ''), new Promise((resolve) => setTimeout(resolve, 300, 'open'))]);
  };
  expect([await subscribe('en'), await subscribe('de')]).toEqual(['open', 'open']);
  expect(await subscribe('fr')).toMatch(/distinct filters.*LIMIT_EXCEEDED/);
  expect(await subscribe('en')).toBe('open');
  expect(await subscribe('en')).toMatch(/open subscriptions.*LIMIT_EXCEEDED/);
  clients[1].abort();
  await expect.poll(() => subscribe('fr'), patiently).toBe('open');
});
