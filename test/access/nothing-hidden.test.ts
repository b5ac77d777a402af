import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startGateway, tokenFor } from '../support/gateway.ts';

const access = { allow: ['group:board'] };
const description = 'A voyage over the winter sea';
const secretBook = {
  id: 'secret',
  title: 'Zanzibar harbour',
  description,
  publisher: 'Shared',
  authors: [{ name: 'Quentin Xanthe' }, { name: 'Ann Open' }],
  categories: [{ name: 'Embargoed' }],
  access,
};
const openBook = (id) => ({
  id,
  title: 'Quiet harbour',
  description,
  publisher: 'Shared',
  authors: [{ name: 'Ann Open' }],
});
const outsider = { token: await tokenFor('ann', { scopes: ['write', 'moderate', 'sales'] }) };
const insider = { token: await tokenFor('bo', { groups: ['board'] }) };
let gateway;

beforeAll(async () => {
  gateway = await startGateway();
  await gateway.saveBooks([secretBook, openBook('one'), openBook('two')]);
});
afterAll(() => gateway?.close());

describe('a read that draws on the whole index', () => {
  const edge = 'node { title } highlights { title { html } } matches { authors { name } categories { name } }';
  const hits = (args) => `{ books(${args}) { edges { ${edge} } } }`;

  it.each([
    '{ book(id: "one") { similar { title } } }',
    '{ authors(where: { name: { eq: "Ann Open" } }) { nodes { similar { book { title } } } } }',
    '{ books(search: { text: "zanzibor" }) { didYouMean } }',
    '{ books(search: { text: "harbour zanzibor" }) { didYouMean } }',
    '{ books(search: { text: "harbour xanthi", mode: SIMPLE }) { didYouMean } }',
    '{ authors(search: { text: "xanthi" }) { didYouMean } }',
    hits('search: { text: "zanzibor", fuzziness: AUTO }'),
    hits('search: { text: "zanz", mode: AS_YOU_TYPE }'),
    hits('search: { text: "quentin xan", mode: PHRASE_PREFIX }'),
    hits('search: { text: "emb* | harbour", mode: SIMPLE }'),
    hits('search: { text: "title:z* OR NOT title:quiet", mode: LUCENE }'),
    hits('where: { title: { fuzzy: "zanzibor" } }'),
    hits('where: { authors: { some: { name: { startsWith: ["Q", "A"] } } } }'),
    hits('boost: [{ where: { title: { match: "zanzibar" } }, weight: 9 }]'),
    '{ books { facets { authors { name { buckets(contains: "xan") { value } } } } } }',
  ])('shows nothing hidden in %s', async (query) => {
    const hidden = /zanzibar|xanthe|embargoed/i;
    expect(JSON.stringify(await gateway.data(query, {}, insider))).toMatch(hidden);
    expect(JSON.stringify(await gateway.data(query, {}, outsider))).not.toMatch(hidden);
  });

  it('counts a ticked value of a hidden book as one that no book has', async () => {
    const { books } = await gateway.data(`{ books(refine: { categories: { some: { name: { eq: "Embargoed" } } } }) {
      facets { categories { name { buckets { count top { id } } } } }
    } }`);
    expect(books.facets.categories.name.buckets).toEqual([{ count: 0, top: [] }]);
  });
});

describe('a write', () => {
  const stored = () =>
    gateway.admin('{ book(id: "secret") { version comments { id } authors(where: {}) { totalCount } } }');

  it.each([
    'updateBook(id: "ID", patch: { rating: 1 }) { id }',
    'updateBook(id: "ID", patch: { rating: 1 }, ifVersion: "old") { id }',
    'deleteBook(id: "ID")',
    'addComment(bookId: "ID", text: "Hello") { id }',
    'moderateComment(bookId: "ID", id: "1", status: APPROVED) { id }',
    'recordSale(input: { bookId: "ID", price: 1 }) { id }',
    'updateBooks(where: { id: { eq: "ID" } }, patch: { rating: 1 }) { matched changed failed }',
    'deleteBooks(where: { id: { eq: "ID" } }) { matched changed failed }',
  ])('answers %s for a hidden book as for an unknown one', async (field) => {
    const before = await stored();
    const answer = async (id) => {
      const { data, errors } = await gateway.request(`mutation { ${field.replace('ID', id)} }`, {}, outsider);
      return JSON.stringify({ data, errors }).replaceAll(id, 'ID');
    };
    expect(await answer('secret')).toBe(await answer('absent'));
    expect(await stored()).toEqual(before);
  });

  it("refuses to save over a hidden book's id", async () => {
    const before = await stored();
    const input = '{ id: "secret", title: "Mine", access: { allow: [] } }';
    const { codes, data } = await gateway.request(
      `mutation { saveBook(input: ${input}) { id } saveBooks(inputs: [${input}]) { error { code } } }`,
      {},
      outsider,
    );
    expect([codes, data.saveBooks]).toEqual([['FORBIDDEN'], [{ error: { code: 'FORBIDDEN' } }]]);
    expect(await stored()).toEqual(before);
  });

  it('by filter counts and changes the visible books alone', async () => {
    const before = await stored();
    const where = 'where: { publisher: { eq: "Shared" } }';
    const answer = await gateway.data(
      `mutation {
        deleteBooks(${where}, dryRun: true) { matched }
        updateBooks(${where}, patch: { rating: 2 }) { matched changed }
      }`,
      {},
      outsider,
    );
    expect(answer).toEqual({ deleteBooks: { matched: 2 }, updateBooks: { matched: 2, changed: 2 } });
    expect(await stored()).toEqual(before);
  });

  it('hides a book and its credits at once, keeps them hidden through a save, and shows them again', async () => {
    const book = { id: 'fickle', title: 'Fickle', authors: [{ name: 'Flo Fickle' }] };
    const seen = async () => {
      const { book, authors } = await gateway.data(
        '{ book(id: "fickle") { id } authors(where: { lastName: { eq: "Fickle" } }) { totalCount } }',
      );
      return [book !== null, authors.totalCount];
    };
    const setAccess = (value) =>
      gateway.admin(`mutation { updateBook(id: "fickle", patch: { access: ${value} }) { id } }`);
    await gateway.saveBooks([book]);
    expect(await seen()).toEqual([true, 1]);
    await setAccess('{ allow: ["user:bo"] }');
    expect(await seen()).toEqual([false, 0]);
    await gateway.saveBooks([book]);
    expect(await seen()).toEqual([false, 0]);
    await setAccess('null');
    expect(await seen()).toEqual([true, 1]);
  });
});

it('sends a hidden save only to the subscribers who may see it', async () => {
  const subscribe = ({ token }) =>
    fetch(gateway.url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', accept: 'text/event-stream', authorization: `Bearer ${token}` },
      body: JSON.stringify({ query: 'subscription { bookSaved { id } }' }),
    });
  const idsUntilLast = async ({ body }) => {
    let text = '';
    for await (const chunk of body.pipeThrough(new TextDecoderStream())) {
      text += chunk;
      if (text.includes('"last"')) break;
    }
    return [...text.matchAll(/"id":"(\w+)"/g)].map(([, id]) => id);
  };
  const streams = [await subscribe(insider), await subscribe(outsider)];
  await gateway.saveBooks([{ id: 'later', title: 'Later', access }]);
  await gateway.saveBooks([{ id: 'last', title: 'Last' }]);
  expect(await Promise.all(streams.map(idsUntilLast))).toEqual([['later', 'last'], ['last']]);
});
