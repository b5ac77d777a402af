import { afterAll, beforeAll, expect, it } from 'vitest';
import { startGateway } from '../support/gateway.ts';
import { countsOf, facets, randomBooks } from './random-books.ts';

const books = randomBooks(60);
let gateway;

beforeAll(async () => {
  gateway = await startGateway({ shards: 3 });
  await gateway.saveBooks(books);
});
afterAll(() => gateway?.close());

it("counts each author's books in one round trip for them all", async () => {
  const { data, roundTrips } = await gateway.traced(`{ authors(first: 15) { nodes {
    name
    books(refine: { language: { eq: "en" } }) {
      totalCount facets { language { buckets { value count } } categories { name { buckets { value count } } } }
    }
  } } }`);
  expect(data.authors.nodes).toHaveLength(15);
  for (const { name, books: answer } of data.authors.nodes) {
    const own = books.filter((book) => facets.author.of(book).includes(name));
    const english = own.filter(({ language }) => language === 'en');
    expect(answer.totalCount).toBe(english.length);
    expect(answer.facets.language.buckets.filter(({ count }) => count > 0)).toEqual(countsOf(own, facets.language));
    expect(answer.facets.categories.name.buckets).toEqual(countsOf(english, facets.category));
  }
  expect(roundTrips).toHaveLength(2);
});

it("counts each book's own credits in one round trip for them all", async () => {
  const { data, roundTrips } = await gateway.traced(
    '{ books(first: 12) { nodes { authors { facets { firstName { buckets { value count } } } } } } }',
  );
  const firstNames = { of: ({ firstName }) => [firstName] };
  expect(data.books.nodes.map(({ authors }) => authors.facets.firstName.buckets)).toEqual(
    books.slice(0, 12).map(({ authors }) => countsOf(authors, firstNames)),
  );
  expect(roundTrips).toHaveLength(2);
});

it('counts books, not credits, where two authors of a book share a name', async () => {
  const counts = '{ firstName { buckets { value count } } }';
  const answer = await gateway.data(
    `{ books { facets { copied: authors ${counts} joined: authors(where: { name: { exists: true } }) ${counts} } } }`,
  );
  const buckets = countsOf(books, { of: ({ authors }) => authors.map(({ firstName }) => firstName) });
  expect(answer.books.facets).toEqual({ copied: { firstName: { buckets } }, joined: { firstName: { buckets } } });
});

it("narrows an author facet by a condition on the credit's book", async () => {
  const answer = await gateway.data(`{ books { facets {
    authors(where: { book: { language: { eq: "fr" } } }) { name { buckets(first: 5) { value count } } }
  } } }`);
  const french = books.filter(({ language }) => language === 'fr');
  expect(answer.books.facets.authors.name.buckets).toEqual(countsOf(french, facets.author).slice(0, 5));
});

it('counts by authors and categories in `matching`, also inside a nested bucket', async () => {
  const answer =
    await gateway.data(`{ books { facets { categories(where: { parent: { eq: "Genre" } }) { name { buckets {
    value facets { matching(where: { authors: { some: { lastName: { eq: "Cho" } } }, categories: { none: { parent: { eq: "Place" } } } }) { count } }
  } } } } } }`);
  const matching = books.filter(
    ({ authors, categories }) =>
      authors.some(({ lastName }) => lastName === 'Cho') && categories.every(({ parent }) => parent !== 'Place'),
  );
  const counts = answer.books.facets.categories.name.buckets
    .map(({ value, facets }) => ({ value, count: facets.matching.count }))
    .filter(({ count }) => count > 0);
  expect(new Set(counts)).toEqual(new Set(countsOf(matching, facets.genre)));
});

it('resolves the relations of all top books together', async () => {
  const { data, roundTrips } = await gateway.traced(`{ books { facets { language { buckets { top(first: 2) {
    id categories { name } authors(orderBy: [{ field: NAME }]) { nodes { name } }
  } } } } } }`);
  const tops = data.books.facets.language.buckets.flatMap(({ top }) => top);
  expect(tops).toHaveLength(8);
  for (const { id, categories, authors } of tops) {
    const book = books.find((other) => other.id === id);
    expect(categories).toEqual(book.categories.map(({ name }) => ({ name })));
    expect(authors.nodes.map(({ name }) => name)).toEqual(facets.author.of(book).sort());
  }
  expect(roundTrips).toHaveLength(2);
});
