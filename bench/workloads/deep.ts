import { below } from '../data.ts';
import { graphql, type Reply, type Send } from '../http.ts';
import { format } from '../report.ts';
import { booksWhere, findBooks, fromHit, type MakeWorkload } from './workload.ts';

interface Position {
  cursor: string;
  values: [rating: number, id: string];
}

const page = (selection: string) => `query Page($first: Int!, $after: String) {
  books(orderBy: [{ field: RATING, direction: DESC }], first: $first, after: $after) { ${selection} }
}`;
const facetgate = page('nodes { id title publisher rating }');

const compose = `query Page($values: JSON) {
  books(limit: 20, sort: [rating__desc, id__asc], opts: { trackTotalHits: false, body: { search_after: $values } }) {
    hits { _id _source { title publisher rating } }
  }
}`;

/** Walks to the depth as a client would, and gives the positions of the hits that follow. */
async function positionsAt(send: Send, depth: number): Promise<Position[]> {
  let after = null;
  for (let passed = 0; passed < depth; passed += 500) {
    const first = Math.min(500, depth - passed);
    after = (await graphql(send, page('pageInfo { endCursor }'), { first, after })).books.pageInfo.endCursor;
  }
  const first = Math.min(500, Math.ceil(depth / 2));
  const { edges } = (await graphql(send, page('edges { cursor node { id rating } }'), { first, after })).books;
  return edges.map(({ cursor, node }: Reply) => ({ cursor, values: [node.rating, node.id] }));
}

/** Searchkit pages by offset, which the engine stops at 10,000. */
export const deepPage: MakeWorkload<Position> = async ({ prefix, books }, gateway) => {
  const depth = Math.min(50_000, Math.floor(books / 2));
  const positions = await positionsAt(gateway, depth);
  return {
    title: `The page after ${format(depth)} hits`,
    input: (random) => positions[below(random, positions.length)] as Position,
    plans: {
      facetgate: async (send, { cursor }) => (await graphql(send, facetgate, { first: 20, after: cursor })).books.nodes,
      firstPage: async (send) => (await graphql(send, facetgate, { first: 20 })).books.nodes,
      compose: async (send, { values }) => (await graphql(send, compose, { values })).books.hits.map(fromHit),
      async direct(send, { values }) {
        const sort = [{ rating: 'desc' }, { id: 'asc' }];
        const body = { query: booksWhere(), size: 20, sort, search_after: values };
        return (await findBooks(send, `${prefix}catalog`, body)).books;
      },
    },
  };
};
