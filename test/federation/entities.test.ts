import { afterAll, beforeAll, expect, test } from 'vitest';
import { startGateway, tokenFor } from '../support/gateway.ts';

function isbnOf(number) {
  const digits = `978${String(number).padStart(9, '0')}`;
  const sum = [...digits].reduce((total, digit, at) => total + Number(digit) * (at % 2 ? 3 : 1), 0);
  return digits + ((10 - (sum % 10)) % 10);
}

const stored = 3000;
const isHidden = (number) => number % 7 === 0;
/** 5,000 distinct numbers out of order, of which those past `stored` are unknown. */
const numbers = Array.from({ length: 5000 }, (_, at) => (at * 2003) % 5000);
const expected = numbers.map((number) => (number >= stored || isHidden(number) ? null : { title: `Title ${number}` }));
const entities = (selection) => `query ($all: [_Any!]!) { _entities(representations: $all) { ${selection} } }`;
const titles = entities('... on Book { title }');
let gateway;

beforeAll(async () => {
  gateway = await startGateway({ subgraph: true, shards: 2 });
  await gateway.saveBooks([
    ...Array.from({ length: stored }, (_, number) => ({
      id: `b${number}`,
      isbn: isbnOf(number),
      title: `Title ${number}`,
      ...(isHidden(number) && { access: { allow: ['group:staff'] } }),
    })),
    { id: 'twin-c', isbn: isbnOf(9000), title: 'Third' },
    { id: 'twin-a', isbn: isbnOf(9000), title: 'First', access: { allow: ['group:staff'] } },
    { id: 'twin-b', isbn: isbnOf(9000), title: 'Second', authors: [{ name: 'Ann Lee' }] },
  ]);
});

afterAll(() => gateway?.close());

async function roundTrips() {
  const metrics = await (await fetch(new URL('/metrics', gateway.url))).text();
  return Number(/^facetgate_engine_round_trips_total (\d+)/m.exec(metrics)[1]);
}

test.each([
  ['id', (number) => ({ id: `b${number}` })],
  ['isbn', (number) => ({ isbn: isbnOf(number) })],
  ['either key', (number) => (number % 2 ? { id: `b${number}` } : { isbn: isbnOf(number) })],
])('answers 5,000 books by %s in order, null for unknown and hidden ones, in one round trip', async (_, keyOf) => {
  const before = await roundTrips();
  const data = await gateway.data(titles, { all: numbers.map((number) => ({ __typename: 'Book', ...keyOf(number) })) });
  expect(data._entities).toEqual(expected);
  expect((await roundTrips()) - before).toBe(1);
});

test('answers 5,000 books with their authors', async () => {
  const all = numbers.map((number) => ({ __typename: 'Book', id: `b${number}` }));
  const data = await gateway.data(entities('... on Book { authors(first: 5) { nodes { name } } }'), { all });
  expect(data._entities).toEqual(expected.map((book) => book && { authors: { nodes: [] } }));
});

test('of books that share an ISBN, gives the lowest id that the caller may see', async () => {
  const all = [{ __typename: 'Book', isbn: isbnOf(9000) }];
  expect((await gateway.admin(titles, { all }))._entities).toEqual([{ title: 'First' }]);
  expect((await gateway.data(titles, { all }))._entities).toEqual([{ title: 'Second' }]);
});

test('gives null for a reference whose key is null, absent or empty, and repeats a repeated one', async () => {
  const keys = [{ isbn: null }, { id: 'b1' }, {}, { id: '' }, { isbn: 'no isbn' }, { id: 'b1' }];
  const data = await gateway.data(titles, { all: keys.map((key) => ({ __typename: 'Book', ...key })) });
  expect(data._entities).toEqual([null, { title: 'Title 1' }, null, null, null, { title: 'Title 1' }]);
});

test('resolves authors and sales beside books, and a sale only with the scope `sales`', async () => {
  await gateway.admin('mutation { recordSale(input: { id: "s1", bookId: "b1", price: 9 }) { id } }');
  const { book } = await gateway.data('{ book(id: "twin-b") { authors { nodes { id } } } }');
  const query = entities('... on Book { title } ... on Author { name } ... on Sale { price }');
  const all = [
    { __typename: 'Sale', id: 's1' },
    { __typename: 'Author', id: book.authors.nodes[0].id },
    { __typename: 'Book', id: 'b1' },
  ];
  const others = [{ name: 'Ann Lee' }, { title: 'Title 1' }];
  const token = await tokenFor('ann', { scopes: ['sales'] });
  expect((await gateway.data(query, { all }, { token }))._entities).toEqual([{ price: 9 }, ...others]);
  const refused = await gateway.request(query, { all }, { token: await tokenFor('bob') });
  expect([refused.data._entities, refused.codes]).toEqual([[null, ...others], ['FORBIDDEN']]);
});

test.each([[{ __typename: 'Magazine', id: '1' }], [{ id: 'b1' }], ['b1']])(
  "takes the malformed reference %j for the client's mistake",
  async (reference) => {
    expect((await gateway.request(titles, { all: [reference] })).codes).toEqual(['BAD_USER_INPUT']);
  },
);

test('refuses references that ask for too many documents once, and without asking the engine', async () => {
  const all = numbers.map((number) => ({ __typename: 'Book', id: `b${number}` }));
  const before = await roundTrips();
  const { codes } = await gateway.request(entities('... on Book { similar(first: 100) { id } }'), { all });
  expect(codes.slice(0, 3)).toEqual(['LIMIT_EXCEEDED']);
  expect(await roundTrips()).toBe(before);
});

test('counts references as documents, under every alias', async () => {
  const all = numbers.map((number) => ({ __typename: 'Book', id: `b${number}` }));
  const fields = Array.from({ length: 11 }, (_, at) => `a${at}: _entities(representations: $all) { __typename }`);
  const { codes } = await gateway.request(`query ($all: [_Any!]!) { ${fields.join(' ')} }`, { all });
  expect(codes[0]).toBe('LIMIT_EXCEEDED');
});
