import { describe, expect, it } from 'vitest';
import { useShelf } from '../filters/shelf.ts';
import { pageSelection, walk } from './walk.ts';

// Names run against the alphabet, so that only the order of the title page gives this order.
const authorsOf = (length) => Array.from({ length }, (_, at) => ({ name: `Writer N${999 - at}` }));
const books = Array.from({ length: 100 }, (_, at) => ({
  id: `b${String(at).padStart(2, '0')}`,
  title: `Book ${at}`,
  publisher: `House ${at % 4}`,
  language: 'en',
  categories: [{ name: `Shelf ${at % 5}` }],
  authors: authorsOf(at === 1 ? 200 : at % 4),
}));
const shelf = useShelf(books);

const namesOf = ({ nodes }) => nodes.map(({ name }) => ({ name }));
// Any filter makes the gateway read the child documents instead of the book's own copy.
const ways = { copy: '', children: 'where: { name: { exists: true } }' };

describe.each(Object.entries(ways))("a book's authors, from its %s", (_, way) => {
  it('take at most three round trips for 100 books, with each one’s book, four facets and the total', async () => {
    const facet = '{ buckets { value count } }';
    const { data, roundTrips } = await shelf.gateway.traced(`{
      books(first: 100) {
        totalCount
        nodes { id authors(${way} first: 20) { nodes { name book { id title } } } }
        facets { publisher ${facet} language ${facet} categories { name ${facet} } authors { name ${facet} } }
      }
    }`);
    expect(roundTrips.length).toBeLessThanOrEqual(3);
    expect(data.books.totalCount).toBe(100);
    expect(data.books.facets.language.buckets).toEqual([{ value: 'en', count: 100 }]);
    expect(data.books.nodes).toEqual(
      books.map(({ id, title, authors }) => ({
        id,
        authors: { nodes: authors.slice(0, 20).map(({ name }) => ({ name, book: { id, title } })) },
      })),
    );
  });

  it('are all there beside a book with 200 of them', async () => {
    const { nodes } = await shelf.books(
      { first: 4 },
      `nodes { authors(${way} first: 3) { totalCount nodes { name } } }`,
    );
    expect(nodes.map(({ authors }) => namesOf(authors))).toEqual([0, 3, 2, 3].map(authorsOf));
    expect(nodes.map(({ authors }) => authors.totalCount)).toEqual([0, 200, 2, 3]);
  });

  it.each(['forward', 'backward'])('can be paged %s in the order of the title page', async (direction) => {
    const query = `query ($first: Int, $after: String, $last: Int, $before: String) {
      book(id: "b01") {
        authors(${way} first: $first, after: $after, last: $last, before: $before) {
          ${pageSelection.replace('{ id }', '{ id: name }')}
        }
      }
    }`;
    const names = await walk(async (paging) => (await shelf.gateway.data(query, paging)).book.authors, 70, direction);
    expect(names).toEqual(authorsOf(200).map(({ name }) => name));
  });
});

it.each([0, 2, 200])('gives the same first %i authors from the copy as from the children', async (first) => {
  const selection = `${pageSelection} edges { cursor score node { name firstName lastName book { id } } }`;
  const ask = (way) => shelf.books({ first: 8 }, `nodes { authors(${way} first: ${first}) { ${selection} } }`);
  expect(await ask(ways.copy)).toEqual(await ask(ways.children));
});

it('filters and orders the authors of each book, under aliases', async () => {
  const { nodes } = await shelf.books(
    { where: { id: { in: ['b02', 'b03'] } } },
    `nodes {
      some: authors(where: { lastName: { lt: "N999" } }) { nodes { name } }
      sorted: authors(orderBy: { field: NAME }, first: 1) { nodes { name } }
    }`,
  );
  const [, second, third] = authorsOf(3);
  expect(nodes).toEqual([
    { some: { nodes: [second] }, sorted: { nodes: [second] } },
    { some: { nodes: [second, third] }, sorted: { nodes: [third] } },
  ]);
});

it('finds each author by id on whichever shard, and never a book in its place', async () => {
  const { authors } = await shelf.gateway.data('{ authors(last: 12) { nodes { id name book { id } } } }');
  const fields = authors.nodes.map(({ id }, at) => `a${at}: author(id: ${JSON.stringify(id)}) { id name book { id } }`);
  expect(Object.values(await shelf.gateway.data(`{ ${fields} }`))).toEqual(authors.nodes);
  const crossed = await shelf.gateway.data(
    'query ($id: ID!) { book(id: $id) { id } author(id: "b02") { id } }',
    authors.nodes[0],
  );
  expect(crossed).toEqual({ book: null, author: null });
});

it("gives each author's books and their facets, in one round trip for all of them", async () => {
  const { data, roundTrips } = await shelf.gateway.traced(`{
    book(id: "b03") {
      authors { nodes { books(first: 1) { totalCount nodes { id } facets { language { buckets { count } } } } } }
    }
  }`);
  expect(data.book.authors.nodes.map(({ books }) => books)).toEqual(
    [75, 51, 26].map((count) => ({
      totalCount: count,
      nodes: [{ id: 'b01' }],
      facets: { language: { buckets: [{ count }] } },
    })),
  );
  expect(roundTrips).toHaveLength(2);
});

it('gives the best 100 of many matching authors', async () => {
  const { edges } = await shelf.books(
    { where: { id: { eq: 'b01' } }, search: { text: 'writer n800' } },
    'edges { matches { authors { name } } }',
  );
  expect(edges[0].matches.authors).toHaveLength(100);
  expect(edges[0].matches.authors).toContainEqual({ name: 'Writer N800' });
});

it("keeps a book apart from an author's credit with the same id, and deletes a book's credits with it", async () => {
  const { gateway } = shelf;
  const [{ id }] = (await gateway.data('{ authors(first: 1) { nodes { id } } }')).authors.nodes;
  await gateway.saveBooks([{ id, title: 'Namesake', authors: [{ name: 'Passing Guest' }] }]);
  const query = `query ($id: ID!) {
    book(id: $id) { title }
    author(id: $id) { firstName }
    authors(where: { lastName: { eq: "Guest" } }) { totalCount }
  }`;
  const author = { firstName: 'Writer' };
  expect(await gateway.data(query, { id })).toEqual({
    book: { title: 'Namesake' },
    author,
    authors: { totalCount: 1 },
  });
  await gateway.admin('mutation ($id: ID!) { deleteBook(id: $id) }', { id });
  expect(await gateway.data(query, { id })).toEqual({ book: null, author, authors: { totalCount: 0 } });
});
