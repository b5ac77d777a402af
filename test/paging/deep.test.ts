import { beforeAll, expect, it } from 'vitest';
import { useShelf } from '../filters/shelf.ts';
import { pageSelection, walk } from './walk.ts';

const books = Array.from({ length: 10_100 }, (_, at) => ({
  id: String(at).padStart(5, '0'),
  title: 'Same',
  rating: at % 2 ? 4 : undefined,
}));
const ids = [...books.filter(({ rating }) => rating), ...books.filter(({ rating }) => !rating)].map(({ id }) => id);

const shelf = useShelf([], { limits: { booksPerSave: books.length } });
beforeAll(() =>
  shelf.gateway.admin('mutation ($books: [BookInput!]!) { saveBooks(inputs: $books) { __typename } }', { books }),
);

const page = (paging) => shelf.books({ orderBy: [{ field: 'RATING' }], ...paging }, pageSelection);

it('counts past 10,000', async () => {
  expect(await shelf.books({}, 'totalCount')).toEqual({ totalCount: 10_100 });
  expect(await shelf.books({ search: { text: 'same' } }, 'totalCount nodes { id }')).toMatchObject({
    totalCount: 10_100,
  });
});

it.each(['forward', 'backward'])('walks %s past 10,000 hits, over ties and missing values', async (direction) => {
  expect(await walk(page, 500, direction)).toEqual(ids);
});

it('gives the last numbered page, and a cursor that leads on from it', async () => {
  const { nodes, pageInfo } = await shelf.books(
    { orderBy: [{ field: 'RATING' }], offset: 9990, first: 10 },
    'nodes { id } pageInfo { hasNextPage endCursor }',
  );
  expect(nodes.map(({ id }) => id)).toEqual(ids.slice(9990, 10_000));
  expect(pageInfo.hasNextPage).toBe(true);
  expect((await page({ after: pageInfo.endCursor, first: 1 })).nodes).toEqual([{ id: ids[10_000] }]);
});
