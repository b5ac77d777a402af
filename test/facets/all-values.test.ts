import { afterAll, beforeAll, expect, it } from 'vitest';
import { startGateway } from '../support/gateway.ts';
import { countsOf, facets, randomBooks } from './random-books.ts';

const books = randomBooks(120);
const named = Object.entries(facets);
const page = 'values(first: 4, after: $after) { nodes { value count } pageInfo { hasNextPage endCursor } }';
const byValue = (counts) => counts.toSorted((one, other) => (one.value < other.value ? -1 : 1));
let gateway;

beforeAll(async () => {
  gateway = await startGateway({ shards: 3 });
  await gateway.saveBooks(books);
});
afterAll(() => gateway?.close());

async function readAll(field, open) {
  const nodes = [];
  for (let after = null; ; ) {
    const { values } = open((await gateway.data(`query ($after: String) { ${field} }`, { after })).books.facets);
    nodes.push(...values.nodes);
    if (!values.pageInfo.hasNextPage) return nodes;
    expect(values.nodes).toHaveLength(4);
    after = values.pageInfo.endCursor;
  }
}

it.each(named)('pages through every %s once, in value order', async (_, facet) => {
  const nodes = await readAll(`books { facets { it: ${facet.select(page)} } }`, (found) => facet.open(found.it));
  expect(nodes).toEqual(byValue(countsOf(books, facet)));
});

it.each(named)('pages through every %s inside a bucket', async (_, facet) => {
  const nodes = await readAll(
    `books { facets { categories(where: { parent: { eq: "Mood" } }) { name { buckets(first: 1) {
      facets { it: ${facet.select(page)} }
    } } } } }`,
    (found) => facet.open(found.categories.name.buckets[0].facets.it),
  );
  const [{ value }] = countsOf(books, facets.mood);
  const own = books.filter((book) => facets.mood.of(book).includes(value));
  expect(nodes).toEqual(byValue(countsOf(own, facet)));
});

it("ignores the facet's own choice, obeys the others, and marks what is ticked", async () => {
  const answer = await gateway.data(`{ books(refine: { language: { eq: "fr" }, rating: { gte: 3 } }) {
    facets { language { values { nodes { value count selected } } } }
  } }`);
  const counts = countsOf(
    books.filter(({ rating }) => rating >= 3),
    facets.language,
  );
  expect(answer.books.facets.language.values.nodes).toEqual(
    byValue(counts).map((bucket) => ({ ...bucket, selected: bucket.value === 'fr' })),
  );
});

it.each(named)('gives facets and top inside each %s value', async (_, facet) => {
  const inner = `values(first: 2) { nodes {
    value top(first: 1) { id } facets { language { values(first: 1) { nodes { value count } } } }
  } }`;
  const answer = await gateway.data(`{ books { facets { it: ${facet.select(inner)} } } }`);
  const expected = byValue(countsOf(books, facet))
    .slice(0, 2)
    .map(({ value }) => {
      const own = books.filter((book) => facet.of(book).includes(value));
      const nodes = byValue(countsOf(own, facets.language)).slice(0, 1);
      return { value, top: [{ id: own[0].id }], facets: { language: { values: { nodes } } } };
    });
  expect(facet.open(answer.books.facets.it).values.nodes).toEqual(expected);
});

it('answers a page that selects only pageInfo, or its nodes twice', async () => {
  const answer = await gateway.data(`{ books { facets { language {
    bare: values(first: 3) { pageInfo { hasNextPage hasPreviousPage } }
    twice: values(first: 4) { names: nodes { value } kinds: nodes { __typename } pageInfo { hasNextPage } }
  } } } }`);
  expect(answer.books.facets.language).toEqual({
    bare: { pageInfo: { hasNextPage: true, hasPreviousPage: false } },
    twice: {
      names: ['de', 'en', 'fr', 'ja'].map((value) => ({ value })),
      kinds: Array(4).fill({ __typename: 'BookStringBucket' }),
      pageInfo: { hasNextPage: false },
    },
  });
});

it("refuses another facet's cursor, and fails that field only", async () => {
  const first = await gateway.data('{ books { facets { language { values(first: 1) { pageInfo { endCursor } } } } } }');
  const { codes, data } = await gateway.request(
    `query ($after: String) { books { facets { publisher {
      values(after: $after) { nodes { value } } buckets(first: 1) { value count }
    } } } }`,
    { after: first.books.facets.language.values.pageInfo.endCursor },
  );
  expect(codes).toEqual(['BAD_CURSOR']);
  expect(data.books.facets.publisher).toEqual({ values: null, buckets: countsOf(books, facets.publisher).slice(0, 1) });
});
