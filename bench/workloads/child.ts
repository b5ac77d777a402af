import { authorAt, authorRank } from '../data.ts';
import { graphql } from '../http.ts';
import { booksWhere, findBooks, fromHit, fromItem, type MakeWorkload } from './workload.ts';

const facetgate = `query ByAuthor($lastName: String!) {
  books(where: { authors: { some: { lastName: { eq: $lastName } } } }, orderBy: [{ field: ID }], first: 20) {
    totalCount
    nodes { id title publisher rating }
  }
}`;

const compose = `query ByAuthor($lastName: JSON!) {
  books(
    query: { has_child: { type: "author", query: { term: { lastName: { value: $lastName } } } } }
    limit: 20
    sort: [id__asc]
    opts: { trackTotalHits: true }
  ) { count hits { _id _source { title publisher rating } } }
}`;

const searchkit = `query ByAuthor($lastName: String!) {
  byAuthor(filters: [{ identifier: "lastName", value: $lastName }]) {
    summary { total }
    hits(page: { size: 20 }) { items { ... on Book { id fields { title publisher rating } } } }
  }
}`;

export const childFilter: MakeWorkload<{ lastName: string }> = async ({ prefix, books }) => ({
  title: 'A has_child filter',
  input: (random) => ({ lastName: authorAt(authorRank(random, books)).lastName }),
  plans: {
    async facetgate(send, input) {
      const { totalCount, nodes } = (await graphql(send, facetgate, input)).books;
      return { total: totalCount, books: nodes };
    },
    async compose(send, input) {
      const { count, hits } = (await graphql(send, compose, input)).books;
      return { total: count, books: hits.map(fromHit) };
    },
    async searchkit(send, input) {
      const { summary, hits } = (await graphql(send, searchkit, input)).byAuthor;
      return { total: summary.total, books: hits.items.map(fromItem) };
    },
    async direct(send, { lastName }) {
      const query = booksWhere({ has_child: { type: 'author', query: { term: { lastName } } } });
      const body = { query, size: 20, sort: ['id'], track_total_hits: true };
      const { reply, books } = await findBooks(send, `${prefix}catalog`, body);
      return { total: reply.hits.total.value, books };
    },
  },
});
