import { afterAll, beforeAll, expect } from 'vitest';
import { startGateway } from '../support/gateway.ts';

const types = {
  search: 'BookSearch',
  where: 'BookWhere',
  refine: 'BookWhere',
  boost: '[BookBoost!]',
  boostMode: 'BoostMode',
  orderBy: '[BookOrderBy!]',
  first: 'Int',
  after: 'String',
  last: 'Int',
  before: 'String',
  offset: 'Int',
};

/** `books` with this selection, and each of its arguments as a variable. */
export const booksQuery = (selection) =>
  `query (${Object.entries(types).map(([name, type]) => `$${name}: ${type}`)}) {
    books(${Object.keys(types).map((name) => `${name}: $${name}`)}) { ${selection} }
  }`;

/** A three-shard catalog of these books for the tests of one file, and short ways to ask it. */
export function useShelf(books, settings = {}) {
  const shelf = {
    gateway: undefined,
    books: async (args, selection) => (await shelf.gateway.data(booksQuery(selection), args)).books,
    /** The ids of the hits, in the order given. */
    ranked: async (args) => (await shelf.books(args, 'nodes { id }')).nodes.map(({ id }) => id),
    /** The ids of the hits, sorted. */
    found: async (args) => (await shelf.ranked({ first: 500, ...args })).sort(),
    /** The one error that these arguments give, as `CODE: message`. */
    async refusal(args, selection = 'nodes { id }') {
      const { errors, codes } = await shelf.gateway.request(booksQuery(selection), args);
      expect(codes).toHaveLength(1);
      return `${codes[0]}: ${errors[0].message}`;
    },
  };
  beforeAll(async () => {
    shelf.gateway = await startGateway({ shards: 3, ...settings });
    await shelf.gateway.saveBooks(books);
  });
  afterAll(() => shelf.gateway.close());
  return shelf;
}
