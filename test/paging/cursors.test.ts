import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { booksQuery, useShelf } from '../filters/shelf.ts';
import { startGateway } from '../support/gateway.ts';
import { pageSelection } from './walk.ts';

const day = 86_400_000;
const books = Array.from({ length: 25 }, (_, at) => ({
  id: `b${String(at).padStart(2, '0')}`,
  title: 'Sea',
  rating: at / 5,
  reviewCount: [2 ** 31 - 1, undefined][at % 2],
  publishedDate: new Date(Date.now() - at * day).toISOString().slice(0, 10),
  authors: [{ name: 'Ann Lee' }],
}));
const ids = books.map(({ id }) => id);
const shelf = useShelf(books);

const page = (args) => shelf.books(args, pageSelection);
const endCursor = async (args) => (await page({ first: 2, ...args })).pageInfo.endCursor;

describe('a cursor', () => {
  const byRating = { orderBy: [{ field: 'RATING' }] };

  it.each([
    [byRating, { orderBy: [{ field: 'REVIEW_COUNT' }] }],
    [byRating, { orderBy: [{ field: 'RATING', direction: 'DESC' }] }],
    [byRating, { orderBy: [{ field: 'RATING', missing: 'FIRST' }] }],
    [byRating, {}],
    [{ search: { text: 'sea' } }, { search: { text: 'lee' } }],
    [
      { search: { text: 'sea' }, boost: [{ weight: 9 }] },
      { search: { text: 'sea' }, boost: [{ weight: 9 }], boostMode: 'SUM' },
    ],
  ])('from %j is refused with %j', async (from, other) => {
    const cursor = await endCursor(from);
    expect(await shelf.refusal({ ...other, after: cursor })).toMatch(/^BAD_CURSOR: `after`.*orderBy/);
    expect(await shelf.refusal({ ...other, before: cursor })).toMatch(/^BAD_CURSOR: `before`/);
  });

  it('of authors is refused for books', async () => {
    const { authors } = await shelf.gateway.data('{ authors(first: 1) { pageInfo { endCursor } } }');
    expect(await shelf.refusal({ after: authors.pageInfo.endCursor })).toMatch(/^BAD_CURSOR/);
  });

  it('is refused when damaged', async () => {
    const cursor = await endCursor(byRating);
    const changed = (at) => cursor.slice(0, at) + (cursor[at] === 'A' ? 'B' : 'A') + cursor.slice(at + 1);
    const damaged = ['', 'null', '📚', btoa('[0,1,"b01"]'), cursor.slice(0, -3), cursor.slice(4), cursor + cursor];
    for (const after of [...damaged, changed(0), changed(cursor.length - 6)]) {
      expect(await shelf.refusal({ ...byRating, after })).toMatch(/^BAD_CURSOR/);
    }
  });

  it('fails its own field only', async () => {
    const { data, codes } = await shelf.gateway.request(
      '{ bad: books(after: "x") { totalCount } books { totalCount } }',
    );
    expect({ data, codes }).toEqual({ data: { bad: null, books: { totalCount: 25 } }, codes: ['BAD_CURSOR'] });
  });

  it('works on another gateway', async () => {
    const other = await startGateway({ prefix: shelf.gateway.prefix });
    onTestFinished(() => other.close());
    const data = await other.data(booksQuery('nodes { id }'), {
      ...byRating,
      first: 1,
      after: await endCursor(byRating),
    });
    expect(data.books.nodes).toEqual([{ id: 'b02' }]);
  });

  it('holds its place when its own book no longer matches', async () => {
    const { nodes, pageInfo } = await page({ where: { id: { in: ['b05'] } }, after: await endCursor({}) });
    expect(nodes).toEqual([{ id: 'b05' }]);
    expect(pageInfo).toMatchObject({ hasPreviousPage: false, hasNextPage: false });
  });

  it.each([
    { where: { publishedDate: { gte: 'now-30d' } } },
    { boost: [{ decay: { field: 'PUBLISHED_DATE', origin: 'now+1d', scale: '30d' } }] },
  ])('keeps the `now` of the first page with %j', async (args) => {
    const after = await endCursor(args);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 20 * day });
    onTestFinished(() => vi.useRealTimers());
    const second = await page({ ...args, after, first: 3 });
    expect(second.nodes.map(({ id }) => id)).toEqual(ids.slice(2, 5));
    expect(await shelf.ranked({ ...args, after: second.pageInfo.endCursor })).toEqual(ids.slice(5));
  });
});

it.each(['ASC', 'DESC'])('puts a missing count after the largest one, going %s', async (direction) => {
  const { nodes } = await shelf.books(
    { orderBy: { field: 'REVIEW_COUNT', direction }, first: 13 },
    'nodes { reviewCount }',
  );
  expect(nodes).toEqual(Array(13).fill({ reviewCount: 2 ** 31 - 1 }));
});

describe('a page', () => {
  const empty = { startCursor: null, endCursor: null };

  it('has 20 hits unless asked', async () => {
    expect(await shelf.ranked({})).toEqual(ids.slice(0, 20));
  });

  it('of size 0 still tells what lies around it', async () => {
    const after = await endCursor({});
    expect((await page({ first: 0 })).pageInfo).toEqual({ ...empty, hasPreviousPage: false, hasNextPage: true });
    expect((await page({ last: 0 })).pageInfo).toEqual({ ...empty, hasPreviousPage: true, hasNextPage: false });
    expect((await page({ first: 0, after })).pageInfo).toEqual({ ...empty, hasPreviousPage: true, hasNextPage: true });
  });

  it('past the end is empty and has a previous one', async () => {
    const after = await endCursor({ first: 25 });
    expect((await page({ after })).pageInfo).toEqual({ ...empty, hasPreviousPage: true, hasNextPage: false });
  });

  it('of no hits has no neighbours', async () => {
    const { pageInfo } = await page({ where: { rating: { gt: 5 } }, offset: 5 });
    expect(pageInfo).toEqual({ ...empty, hasPreviousPage: false, hasNextPage: false });
  });

  it.each([
    [{ first: -1 }, /^BAD_USER_INPUT: `first` is -1/],
    [{ last: -1 }, /^BAD_USER_INPUT: `last` is -1/],
    [{ offset: -1 }, /^BAD_USER_INPUT: `offset` is -1/],
    [{ first: 501 }, /^LIMIT_EXCEEDED: `first` is 501, and the limit is 500.*`after`/],
    [{ last: 501 }, /^LIMIT_EXCEEDED: `last` is 501, and the limit is 500.*`before`/],
    [{ first: 2 ** 31 - 1 }, /^LIMIT_EXCEEDED: `first` is 2147483647, and the limit is 500/],
    [{ first: 1, last: 1 }, /^BAD_USER_INPUT: `first` and `last`/],
    [{ last: 1, offset: 1 }, /^BAD_USER_INPUT: `offset`/],
    [{ offset: 9990, first: 11 }, /^LIMIT_EXCEEDED: .*10001, and the limit is 10000.*`after`/],
  ])('is refused with %j, and the error says what to change', async (args, message) => {
    expect(await shelf.refusal(args)).toMatch(message);
  });
});
