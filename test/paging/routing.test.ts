import { expect, it } from 'vitest';
import { defineIndex } from '../../src/index.ts';
import { useShelf } from '../filters/shelf.ts';

const ids = ['a', 'b', 'c', 'd', 'a,b', ',', ' e', 'f g', 'h ', '書', '𝄞', '%2C', '_x', '*'];
const shelf = useShelf(
  ids.map((id) => ({ id, title: `Book ${id}.`, authors: [{ name: `Ann ${id}.`, firstName: 'Ann' }] })),
);

const authors = 'authors(where: { firstName: { eq: "Ann" } }) { nodes { name book { id } } }';
const routingsOf = ({ roundTrips }) => roundTrips.map(({ body: [header] }) => header.routing);

it.each(ids)('finds the book %j, its authors and their book, among three shards', async (id) => {
  const { book } = await shelf.gateway.data(`query ($id: ID!) { book(id: $id) { title ${authors} } }`, { id });
  expect(book).toEqual({ title: `Book ${id}.`, authors: { nodes: [{ name: `Ann ${id}.`, book: { id } }] } });
});

it("asks only a book's own shard for it and its relatives", async () => {
  expect(routingsOf(await shelf.gateway.traced(`{ book(id: "c") { ${authors} } }`))).toEqual(['c', 'c', 'c']);
});

it('asks the shards of all the books of a page for their authors', async () => {
  const traced = await shelf.gateway.traced(
    `{ books(where: { id: { in: ["a", "b", "c", "d"] } }) { nodes { ${authors} } } }`,
  );
  expect(routingsOf(traced)).toEqual([undefined, 'a,b,c,d', 'a,b,c,d']);
  expect(traced.data.books.nodes.map(({ authors }) => authors.nodes[0].book.id)).toEqual(['a', 'b', 'c', 'd']);
});

it('refuses `routedById` for a child', () => {
  const types = {
    Question: { fields: {} },
    Answer: { fields: {}, routedById: true, parent: { type: 'Question', children: 'answers' } },
  };
  expect(() => defineIndex({ name: 'forum', types })).toThrow('Answer is routed by its parent');
});
