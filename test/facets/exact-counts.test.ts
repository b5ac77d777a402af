import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startGateway } from '../support/gateway.ts';
import { countsOf, facets, filter, groupsOf, randomBooks, textSearch, ticksIn } from './random-books.ts';

const books = randomBooks(240);
const named = Object.entries(facets);
const selectAll = (inner) => named.map(([name, facet]) => `${name}: ${facet.select(inner)}`).join('\n');
let gateway;

beforeAll(async () => {
  gateway = await startGateway({ shards: 3 });
  await gateway.saveBooks(books);
});
afterAll(() => gateway?.close());

const ticks = fc
  .subarray(named, { maxLength: 3 })
  .chain((some) => fc.record(Object.fromEntries(some.map(([name, facet]) => [name, ticksIn(facet)]))));
const refineOf = (ticked) => ({ and: Object.entries(ticked).map(([name, values]) => facets[name].tick(values)) });
const meets = (ticked) => (book) =>
  Object.entries(ticked).every(([name, values]) => facets[name].of(book).some((value) => values.includes(value)));

describe('on three shards', () => {
  it('gives the true top buckets, and each count is the total got by ticking that value alone', async () => {
    const page = `query ($search: BookSearch, $where: BookWhere, $refine: BookWhere, $first: Int) {
      books(search: $search, where: $where, refine: $refine) {
        totalCount
        facets { ${selectAll('missingCount buckets(first: $first) { value count selected }')} }
      }
    }`;
    let bucketsTicked = 0;
    const first = fc.integer({ min: 1, max: 4 });
    const property = fc.asyncProperty(textSearch, filter, ticks, first, async (text, narrowing, ticked, first) => {
      const criteria = { search: text.search, where: narrowing.where };
      const found = books.filter(text.holds).filter(narrowing.holds);
      const answer = (await gateway.data(page, { ...criteria, refine: refineOf(ticked), first })).books;
      expect(answer.totalCount).toBe(found.filter(meets(ticked)).length);

      const trials = named.flatMap(([name, facet]) => {
        const { [name]: own = [], ...others } = ticked;
        const covered = found.filter(meets(others));
        const counts = countsOf(covered, facet);
        const absent = own.filter((value) => !counts.some((bucket) => bucket.value === value)).sort();
        const buckets = [...counts, ...absent.map((value) => ({ value, count: 0 }))]
          .map((bucket) => ({ ...bucket, selected: own.includes(bucket.value) }))
          .filter(({ selected }, at) => at < first || selected);
        const missingCount = covered.filter((book) => facet.of(book).length === 0).length;
        expect({ [name]: facet.open(answer.facets[name]) }).toEqual({ [name]: { buckets, missingCount } });
        return buckets.map(({ value, count }) => ({ count, refine: refineOf({ ...others, [name]: [value] }) }));
      });
      if (trials.length === 0) return;
      const totals = await gateway.data(
        `query ($search: BookSearch, $where: BookWhere, ${trials.map((_, at) => `$r${at}: BookWhere`)}) {
          ${trials.map((_, at) => `t${at}: books(search: $search, where: $where, refine: $r${at}) { totalCount }`)}
        }`,
        { ...criteria, ...Object.fromEntries(trials.map(({ refine }, at) => [`r${at}`, refine])) },
      );
      expect(trials.map((_, at) => totals[`t${at}`].totalCount)).toEqual(trials.map(({ count }) => count));
      bucketsTicked += trials.length;
    });
    await fc.assert(property, { seed: 41, numRuns: 25, endOnFailure: true });
    expect(bucketsTicked).toBeGreaterThan(250);
  });

  it.each(named)('covers exactly the books of a %s bucket with the facets and top inside it', async (_, facet) => {
    const inner = `buckets(first: 2) {
      value count top(orderBy: [{ field: ID, direction: DESC }]) { id }
      facets { ${selectAll('buckets(first: 3) { value count }')} }
    }`;
    const ticked = { language: ['en', 'fr'] };
    const filled = (buckets) => buckets.filter(({ count }) => count > 0);
    const answer = await gateway.data(
      `query ($refine: BookWhere) { books(refine: $refine) { facets { it: ${facet.select(inner)} } } }`,
      { refine: refineOf(ticked) },
    );
    const groups = groupsOf(facet === facets.language ? books : books.filter(meets(ticked)), facet);
    const { buckets } = facet.open(answer.books.facets.it);
    expect(buckets.slice(0, 2).map(({ value }) => value)).toEqual(groups.slice(0, 2).map(({ value }) => value));
    for (const bucket of buckets) {
      const own = groups.find(({ value }) => value === bucket.value).books;
      expect(bucket.count).toBe(own.length);
      expect(bucket.top.map(({ id }) => id)).toEqual(
        own
          .map(({ id }) => id)
          .reverse()
          .slice(0, 3),
      );
      for (const [name, other] of named) {
        expect({ [name]: filled(other.open(bucket.facets[name]).buckets) }).toEqual({
          [name]: countsOf(own, other).slice(0, 3),
        });
      }
    }
  });

  it.each(named)('ranks the top books of a %s bucket as the search ranks them', async (_, facet) => {
    const search = { text: 'river night Cho' };
    const answer = await gateway.data(
      `query ($search: BookSearch) { books(search: $search, first: 500) {
        nodes { id }
        facets { it: ${facet.select('buckets(first: 3) { value top { id } }')} }
      } }`,
      { search },
    );
    const ranked = answer.books.nodes.map(({ id }) => books.find((book) => book.id === id));
    const best = ({ value, books }) => ({ value, top: books.slice(0, 3).map(({ id }) => ({ id })) });
    expect(facet.open(answer.books.facets.it).buckets).toEqual(groupsOf(ranked, facet).slice(0, 3).map(best));
  });

  it("counts authors from the book's copy just as through its children", async () => {
    const query = `query ($search: BookSearch, $where: BookWhere, $credits: AuthorWhere) {
      books(search: $search, where: $where) { facets { authors(where: $credits) {
        name { ...Counts } lastName { ...Counts }
      } } }
    }
    fragment Counts on BookStringFacet {
      missingCount approximateDistinctCount
      values(first: 4) { nodes { value count } }
      buckets(first: 3) {
        value count top { id }
        facets { language { buckets { value count } } reviewCount { stats { sum } } }
      }
    }`;
    const property = fc.asyncProperty(textSearch, filter, async ({ search }, { where }) => {
      const copied = await gateway.traced(query, { search, where });
      const joined = await gateway.traced(query, { search, where, credits: { name: { exists: true } } });
      expect(joined.data).toEqual(copied.data);
      expect(JSON.stringify(copied.roundTrips)).not.toContain('"children"');
      expect(JSON.stringify(joined.roundTrips)).toMatch(/"children".*"parent"/);
    });
    await fc.assert(property, { seed: 42, numRuns: 8, endOnFailure: true });
  });

  it('asks for hits and every facet in one round trip', async () => {
    const { roundTrips } = await gateway.traced(
      `query ($refine: BookWhere) { books(refine: $refine) {
        totalCount nodes { id }
        facets { ${selectAll('buckets { value count } values { nodes { value } }')} }
      } }`,
      { refine: refineOf({ publisher: ['Press 1'], genre: ['Shelf 1'] }) },
    );
    expect(roundTrips).toHaveLength(1);
  });
});

describe('with more values on a shard than `facetValuesPerShard`', () => {
  let tight;
  beforeAll(async () => {
    tight = await startGateway({ prefix: gateway.prefix, limits: { facetValuesPerShard: 1 } });
  });
  afterAll(() => tight?.close());

  it.each(named)('recounts the %s buckets in a second round trip, so that counts stay exact', async (_, facet) => {
    const inner = 'buckets(first: 2) { value count facets { reviewCount { stats { sum } } } }';
    const { data, roundTrips } = await tight.traced(`{ books { facets { it: ${facet.select(inner)} } } }`);
    const { buckets } = facet.open(data.books.facets.it);
    const exact = ({ value }) => {
      const own = books.filter((book) => facet.of(book).includes(value));
      const sum = own.reduce((total, { reviewCount }) => total + reviewCount, 0);
      return { value, count: own.length, facets: { reviewCount: { stats: { sum } } } };
    };
    expect(buckets).toHaveLength(2);
    expect(buckets).toEqual(buckets.map(exact));
    expect(roundTrips.length).toBeGreaterThan(1);
  });

  it('recounts buckets inside buckets', async () => {
    const { books: answer } = await tight.data(`{ books { facets { publisher { buckets(first: 3) {
      value facets { authors { name { buckets(first: 2) { value count } } } }
    } } } } }`);
    expect(answer.facets.publisher.buckets).toHaveLength(3);
    for (const { value, facets: inner } of answer.facets.publisher.buckets) {
      const own = books.filter(({ publisher }) => publisher === value);
      expect(inner.authors.name.buckets).toHaveLength(2);
      expect(countsOf(own, facets.author)).toEqual(expect.arrayContaining(inner.authors.name.buckets));
    }
  });

  it('loses no book from a fine histogram inside a recounted bucket', async () => {
    const { books: answer } = await tight.data(`{ books { facets { publisher { buckets(first: 2) {
      value facets { rating { histogram(interval: 0.1) { from count } } }
    } } } } }`);
    expect(answer.facets.publisher.buckets).toHaveLength(2);
    for (const { value, facets: inner } of answer.facets.publisher.buckets) {
      const ratings = books.filter(({ publisher }) => publisher === value).flatMap(({ rating }) => rating ?? []);
      expect(inner.rating.histogram.flatMap(({ from, count }) => Array(count).fill(from))).toEqual(ratings.sort());
    }
  });
});
