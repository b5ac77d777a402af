import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startGateway } from '../support/gateway.ts';

const ratings = [...Array.from({ length: 51 }, (_, tenths) => tenths / 10), 4.29, 4.3, 4.31, 0.35, 3.99];
const rated = ratings.map((rating, at) => ({ id: `r${at}`, title: 'Rated', language: at % 2 ? 'en' : 'fr', rating }));
let gateway;

beforeAll(async () => {
  gateway = await startGateway({ shards: 3 });
  await gateway.saveBooks([
    ...rated,
    ...[0, 1_000_000_000].map((reviewCount) => ({ title: `Far ${reviewCount}`, publisher: 'Far', reviewCount })),
    ...[2, 4, 4, 4, 5, 5, 7, 9].map((reviewCount, at) => ({ title: `Near ${at}`, publisher: 'Near', reviewCount })),
  ]);
});
afterAll(() => gateway?.close());

const reviews = (publisher, inner) =>
  `{ books(where: { publisher: { eq: "${publisher}" } }) { totalCount facets { reviewCount { ${inner} } } } }`;
const reviewsOf = async (publisher, inner) => (await gateway.data(reviews(publisher, inner))).books.facets.reviewCount;
const rows = (buckets) => buckets.map(({ from, to, count }) => [from, to, count]);

describe('stats', () => {
  const stats = `stats { count min max avg sum stdDeviation
    lowest: approximatePercentile(percent: 0) highest: approximatePercentile(percent: 100) }`;

  it('sums up the values', async () => {
    const expected = { count: 8, min: 2, max: 9, avg: 5, sum: 40, stdDeviation: 2, lowest: 2, highest: 9 };
    expect((await reviewsOf('Near', stats)).stats).toEqual(expected);
  });

  it('gives null, and a sum of 0, where there are no values', async () => {
    const nulls = { min: null, max: null, avg: null, stdDeviation: null, lowest: null, highest: null };
    expect((await reviewsOf('Nobody', stats)).stats).toEqual({ count: 0, sum: 0, ...nulls });
  });

  it('gives the least and the greatest rating as they were saved, and a median between them', async () => {
    const { books } = await gateway.data(`{ books(where: { rating: { gte: 4.1, lte: 4.7 } }) {
      facets { rating { stats { min max approximatePercentile(percent: 50) } } }
    } }`);
    expect(books.facets.rating.stats).toEqual({ min: 4.1, max: 4.7, approximatePercentile: expect.closeTo(4.3, 1) });
  });
});

describe('a histogram', () => {
  it.each([0.1, 0.3, 0.05, 0.7, 0.25, 2])(
    'with interval %s counts what the filter of each bucket finds',
    async (interval) => {
      const { books } = await gateway.data(`{ books { facets { rating { histogram(interval: ${interval}) {
      from to count facets { rating { stats { count } } }
    } } } } }`);
      const buckets = books.facets.rating.histogram;
      const width = Math.round(interval * 100);
      const steps = ratings.map((rating) => Math.floor(Math.round(rating * 100) / width)).sort((a, b) => a - b);
      const countOf = (step) => steps.filter((other) => other === step).length;
      expect(rows(buckets)).toEqual(
        [...new Set(steps)].map((step) => [(step * width) / 100, ((step + 1) * width) / 100, countOf(step)]),
      );
      const filters = buckets.map(
        ({ from, to }, at) => `t${at}: books(where: { rating: { gte: ${from}, lt: ${to} } }) { totalCount }`,
      );
      const totals = Object.values(await gateway.data(`{ ${filters} }`)).map(({ totalCount }) => totalCount);
      expect(totals).toEqual(buckets.map(({ count }) => count));
      expect(buckets.map(({ facets }) => facets.rating.stats.count)).toEqual(totals);
    },
  );

  it('with a fine interval gives each outer bucket its own values', async () => {
    const { books } = await gateway.data(`{ books(where: { rating: { lt: 0.35 } }) { facets { language { buckets {
      value facets { rating { histogram(interval: 0.1, includeEmpty: true) { from to count } } }
    } } } } }`);
    expect(books.facets.language.buckets.map(({ value, facets }) => [value, ...rows(facets.rating.histogram)])).toEqual(
      [
        ['en', [0.1, 0.2, 1], [0.2, 0.3, 0], [0.3, 0.4, 1]],
        ['fr', [0, 0.1, 1], [0.1, 0.2, 0], [0.2, 0.3, 1]],
      ],
    );
  });

  it('with interval 1 over 0 and a billion has two buckets', async () => {
    const { histogram } = await reviewsOf('Far', 'histogram(interval: 1) { from to count }');
    expect(rows(histogram)).toEqual([
      [0, 1, 1],
      [1e9, 1e9 + 1, 1],
    ]);
  });

  it('refuses to fill in a billion empty buckets, and leaves the page', async () => {
    const result = await gateway.request(reviews('Far', 'histogram(interval: 1, includeEmpty: true) { count }'));
    expect(result.codes).toEqual(['LIMIT_EXCEEDED']);
    expect(result.errors[0].message).toMatch(/1000000001.*500/);
    expect(result.data.books).toEqual({ totalCount: 2, facets: null });
  });

  it('never asks the engine for empty buckets, and fills them in when asked', async () => {
    const query = reviews(
      'Near',
      'histogram(interval: 1, includeEmpty: true) { count facets { reviewCount { stats { sum } } } }',
    );
    const { data, roundTrips } = await gateway.traced(query);
    const { histogram } = data.books.facets.reviewCount;
    expect(histogram.map(({ count }) => count)).toEqual([1, 0, 3, 2, 0, 1, 0, 1]);
    expect(histogram.map(({ facets }) => facets.reviewCount.stats.sum)).toEqual([2, 0, 12, 10, 0, 7, 0, 9]);
    expect(JSON.stringify(roundTrips)).toContain('"min_doc_count":1');
  });

  it('takes exactly `maxBuckets` buckets, and refuses one more', async () => {
    const upTo = (most) => gateway.request(reviews('Near', `histogram(interval: 1, maxBuckets: ${most}) { count }`));
    expect((await upTo(5)).data.books.facets.reviewCount.histogram).toHaveLength(5);
    expect((await upTo(4)).codes).toEqual(['LIMIT_EXCEEDED']);
  });

  it.each([
    [
      1.5,
      [
        [1.5, 3, 1],
        [3, 4.5, 3],
        [4.5, 6, 2],
        [6, 7.5, 1],
        [9, 10.5, 1],
      ],
    ],
    [
      2.2,
      [
        [0, 2.2, 1],
        [2.2, 4.4, 3],
        [4.4, 6.6, 2],
        [6.6, 8.8, 1],
        [8.8, 11, 1],
      ],
    ],
  ])('over whole numbers takes the interval %s', async (interval, expected) => {
    expect(rows((await reviewsOf('Near', `histogram(interval: ${interval}) { from to count }`)).histogram)).toEqual(
      expected,
    );
  });

  it('with a tiny interval over a billion still holds every book', async () => {
    const result = await gateway.request(reviews('Far', 'histogram(interval: 0.0000001) { count }'));
    const counts = result.data.books.facets?.reviewCount.histogram.map(({ count }) => count);
    expect([[1, 1], ['BAD_USER_INPUT']]).toContainEqual(counts ?? result.codes);
  });
});

describe('ranges', () => {
  it('include `from` and not `to`, may be open, overlap or be empty, and keep their order', async () => {
    const { ranges } = await reviewsOf(
      'Near',
      `ranges(ranges: [{ from: 5 }, { to: 4 }, { from: 4, to: 7 }, { from: 4, to: 4 }, { from: 4.5, to: 7.5 }, { to: 1e12 }, { from: 1e12 }]) {
        from to count
      }`,
    );
    expect(rows(ranges)).toEqual([
      [5, null, 4],
      [null, 4, 1],
      [4, 7, 5],
      [4, 4, 0],
      [4.5, 7.5, 3],
      [null, 1e12, 8],
      [1e12, null, 0],
    ]);
  });

  it('open at both ends count the books that have a value', async () => {
    const { books } = await gateway.data('{ books { facets { rating { ranges(ranges: [{}]) { count } } } } }');
    expect(books.facets.rating.ranges).toEqual([{ count: ratings.length }]);
  });

  it('ignore a choice on their own field, so that a slider keeps its scale', async () => {
    const { books } =
      await gateway.data(`{ books(refine: { reviewCount: { gte: 7, lte: 9 }, publisher: { eq: "Near" } }) {
      totalCount facets { reviewCount { stats { min max } ranges(ranges: [{ to: 7 }]) { count } } }
    } }`);
    expect(books).toEqual({
      totalCount: 2,
      facets: { reviewCount: { stats: { min: 2, max: 9 }, ranges: [{ count: 6 }] } },
    });
  });
});

it.each([
  ['histogram(interval: 0) { count }', /interval/],
  ['histogram(interval: -1) { count }', /interval/],
  ['histogram(interval: 1, maxBuckets: -1) { count }', /maxBuckets/],
  ['ranges(ranges: [{ from: 2, to: 1 }]) { count }', /from/],
  ['stats { approximatePercentile(percent: 101) }', /percent/],
])('says what is wrong with %s, and leaves the page', async (inner, message) => {
  const { codes, errors, data } = await gateway.request(reviews('Near', inner));
  expect(codes).toEqual(['BAD_USER_INPUT']);
  expect(errors[0].message).toMatch(message);
  expect(data.books.totalCount).toBe(8);
});
