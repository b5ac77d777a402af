import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { useShelf } from '../filters/shelf.ts';
import { pageSelection, walk } from './walk.ts';

const pick = (...values) => fc.constantFrom(...values);
const books = fc
  .sample(
    fc.record({
      title: pick('apple', 'Apple', 'Zebra', 'Éclair', 'eclipse', 'Война', '吾輩', '📚 "x" \\ [1]'),
      description: pick('sea', 'sea sea', 'sea and sky'),
      publisher: pick(undefined, 'Tor', 'tor', 'Éditions', 'ｚ', '📚', 'null'),
      publishedDate: pick(undefined, '0001-01-01', '1969-12-31', '1970-01-01', '9999-12-31'),
      rating: pick(undefined, 0, 3.7, 4.1, 5),
      reviewCount: pick(undefined, 0, 7, 2 ** 31 - 2),
    }),
    { seed: 3, numRuns: 36 },
  )
  .map((book, at) => ({ id: `${['b', 'é', '📚'][at % 3]}${at}`, ...book }));

const shelf = useShelf(books);

const values = {
  ID: ({ id }) => id,
  TITLE: ({ title }) => title.toLowerCase().replace('é', 'e'),
  PUBLISHER: ({ publisher }) => publisher,
  PUBLISHED_DATE: ({ publishedDate }) => publishedDate,
  RATING: ({ rating }) => rating,
  REVIEW_COUNT: ({ reviewCount }) => reviewCount,
};

function compare(one, other, { direction, missing }) {
  if (one === other) return 0;
  if (one === undefined || other === undefined) return (one === undefined) === (missing === 'FIRST') ? -1 : 1;
  const ascending = typeof one === 'number' ? one - other : Buffer.compare(Buffer.from(one), Buffer.from(other));
  return direction === 'DESC' ? -ascending : ascending;
}

const sorted = (orderBy) =>
  books
    .toSorted(
      (one, other) =>
        [...orderBy, { field: 'ID' }]
          .map((entry) => compare(values[entry.field](one), values[entry.field](other), entry))
          .find(Boolean) ?? 0,
    )
    .map(({ id }) => id);

const pager = (args) => (paging) => shelf.books({ ...args, ...paging }, pageSelection);

const orders = [
  [{ field: 'ID', direction: 'DESC' }],
  [{ field: 'TITLE' }],
  ...['PUBLISHER', 'PUBLISHED_DATE', 'RATING', 'REVIEW_COUNT'].flatMap((field) => [
    [{ field }],
    [{ field, direction: 'DESC' }],
    [{ field, missing: 'FIRST' }],
  ]),
  [
    { field: 'RATING', direction: 'DESC', missing: 'FIRST' },
    { field: 'PUBLISHED_DATE' },
    { field: 'RATING' },
    { field: 'PUBLISHER', direction: 'DESC' },
  ],
];

describe.each(orders.map((orderBy) => [JSON.stringify(orderBy), orderBy]))('in the order %s', (_, orderBy) => {
  it('meets each book once, forward and backward', async () => {
    const walks = await Promise.all(['forward', 'backward'].map((way) => walk(pager({ orderBy }), 6, way)));
    expect(walks).toEqual([sorted(orderBy), sorted(orderBy)]);
  });

  it('gives the books between two cursors', async () => {
    const { edges } = await shelf.books({ orderBy, first: 36 }, 'edges { cursor }');
    const between = { orderBy, after: edges[2].cursor, before: edges[33].cursor };
    expect(await shelf.ranked({ ...between, first: 36 })).toEqual(sorted(orderBy).slice(3, 33));
    expect(await shelf.ranked({ ...between, last: 36 })).toEqual(sorted(orderBy).slice(3, 33));
  });
});

it.each([
  {},
  { search: { text: 'sea' } },
  { search: { text: 'sea' }, orderBy: [{ field: 'RELEVANCE', direction: 'ASC' }] },
  { search: { text: 'sea' }, orderBy: [{ field: 'RATING' }, { field: 'RELEVANCE' }] },
  { boost: [{ fieldValue: { field: 'RATING', missing: 1 } }] },
])('keeps one order from page to page with %j', async (args) => {
  const all = await shelf.ranked({ ...args, first: 36 });
  expect(new Set(all).size).toBe(36);
  expect(await walk(pager(args), 7, 'forward')).toEqual(all);
  expect(await walk(pager(args), 7, 'backward')).toEqual(all);
});

it.each([0, 6, 30, 33, 36, 100])('gives the numbered page at the offset %i', async (offset) => {
  const orderBy = [{ field: 'RATING' }];
  const { nodes, pageInfo } = await pager({ orderBy })({ offset, first: 6 });
  expect(nodes.map(({ id }) => id)).toEqual(sorted(orderBy).slice(offset, offset + 6));
  expect(pageInfo).toMatchObject({ hasPreviousPage: offset > 0, hasNextPage: offset < 30 });
});

it('goes on by cursor from a numbered page', async () => {
  const orderBy = [{ field: 'TITLE' }];
  const { pageInfo } = await pager({ orderBy })({ offset: 10, first: 5 });
  expect(await shelf.ranked({ orderBy, after: pageInfo.endCursor, first: 3 })).toEqual(sorted(orderBy).slice(15, 18));
});
