import { below, idAt } from '../data.ts';
import { graphql } from '../http.ts';
import { isVisibleBook } from '../rules.mjs';
import { booksWhere, findBooks, fromItem, type MakeWorkload } from './workload.ts';

const fields = 'title description publisher rating';
const book = {
  facetgate: `query Book($id: ID!) { book(id: $id) { id ${fields} } }`,
  compose: `query Book($id: String!) { book(id: $id) { id ${fields} } }`,
  searchkit: `query Book($id: String!) {
    book(filters: [{ identifier: "id", value: $id }]) { hits(page: { size: 1 }) { items { ... on Book { id fields { ${fields} } } } } }
  }`,
};

export const bookById: MakeWorkload<{ id: string }> = async ({ prefix, books }) => ({
  title: 'A book by id',
  input: (random) => ({ id: idAt(below(random, books)) }),
  plans: {
    facetgate: async (send, input) => (await graphql(send, book.facetgate, input)).book,
    compose: async (send, input) => (await graphql(send, book.compose, input)).book,
    searchkit: async (send, input) =>
      (await graphql(send, book.searchkit, input)).book.hits.items.map(fromItem)[0] ?? null,
    async direct(send, { id }) {
      const source = await send(`/${prefix}catalog/_source/${id}?_source_includes=join,access,${fields.split(' ')}`);
      const { join: _, access: __, ...shown } = source;
      return isVisibleBook(source) ? { id, ...shown } : null;
    },
  },
});

const entitiesQuery = `query Entities($representations: [_Any!]!) {
  _entities(representations: $representations) { ... on Book { id title publisher rating } }
}`;

/** Neither peer is a federation subgraph. */
export const entities: MakeWorkload<string[]> = async ({ prefix, books }) => ({
  title: '1,000 entities',
  input: (random) => Array.from({ length: 1000 }, () => idAt(below(random, books))),
  plans: {
    async facetgate(send, ids) {
      const representations = ids.map((id) => ({ __typename: 'Book', id }));
      return (await graphql(send, entitiesQuery, { representations }))._entities;
    },
    async direct(send, ids) {
      const body = { query: booksWhere({ ids: { values: ids } }), size: ids.length, sort: ['_doc'] };
      const { books } = await findBooks(send, `${prefix}catalog`, body);
      const found = new Map(books.map((book) => [book.id, book]));
      return ids.map((id) => found.get(id) ?? null);
    },
  },
});
