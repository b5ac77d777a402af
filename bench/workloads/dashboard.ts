import { below } from '../data.ts';
import { graphql, type Reply } from '../http.ts';
import { booksWhere, findBooks, fromHit, literal, type MakeWorkload, search, topTen } from './workload.ts';

const center = { lat: 51.507, lon: -0.128 };
const bands = [{ to: 10 }, { from: 10, to: 20 }, { from: 20 }];
const rings = [{ to: 50_000 }, { from: 50_000, to: 500_000 }, { from: 500_000 }];

const facetgate = `query Dashboard($since: DateExpression!) {
  sales(where: { time: { gte: $since } }) {
    totalCount
    facets {
      bookId { buckets(first: 5) { value count top(first: 1) { book { title } } } }
      category { buckets { value count } }
      time { histogram(interval: MONTH) { from facets { price { stats { sum } } } } }
      price { stats { min max sum } ranges(ranges: ${literal(bands)}) { count } }
      location { distances(center: ${literal(center)}, ranges: ${literal(rings)}) { count } }
    }
  }
}`;

const compose = `query Dashboard($since: JSON!) {
  sales(
    query: { bool: { filter: [{ range: { time: { gte: $since } } }] } }
    limit: 0
    aggs: [
      { key: "bookId", value: { terms: { field: bookId, size: 5 } } }
      { key: "category", value: { terms: { field: category } } }
      { key: "months", value: { date_histogram: { field: time, interval: "month" }, aggs: [{ key: "revenue", value: { sum: { field: price } } }] } }
      { key: "price", value: { stats: { field: price } } }
      { key: "bands", value: { range: { field: price, ranges: ${literal(bands)} } } }
      { key: "rings", value: { geo_distance: { field: location, origin: "${center.lat},${center.lon}", ranges: ${literal(rings)} } } }
    ]
    opts: { trackTotalHits: true }
  ) { count aggregations }
}`;

const composeTitles = `query Titles($ids: [JSON]!) {
  books(query: { terms: { id: $ids } }, limit: 5, opts: { trackTotalHits: false }) { hits { _id _source { title } } }
}`;

const aggs = {
  bookId: { terms: { field: 'bookId', size: 5 } },
  category: { terms: { field: 'category' } },
  months: {
    date_histogram: { field: 'time', calendar_interval: 'month', min_doc_count: 1 },
    aggs: { revenue: { sum: { field: 'price' } } },
  },
  price: { stats: { field: 'price' } },
  bands: { range: { field: 'price', ranges: bands } },
  rings: { geo_distance: { field: 'location', origin: center, ranges: rings } },
};

const countsOf = (buckets: Reply[]) => buckets.map((bucket) => bucket.count ?? bucket.doc_count);

/** The titles of the best sellers take a second request. */
async function dashboardOf(total: number, found: Reply, booksWith: (ids: string[]) => Promise<Reply[]>) {
  const books = await booksWith(found.bookId.buckets.map(({ key }: Reply) => key));
  const titleOf = (id: string) => books.find((book) => book.id === id)?.title;
  const { min, max, sum } = found.price;
  return {
    total,
    bestSellers: found.bookId.buckets.map(({ key, doc_count }: Reply) => [key, doc_count, titleOf(key)]),
    categories: topTen(found.category.buckets),
    months: found.months.buckets
      .filter(({ doc_count }: Reply) => doc_count > 0)
      .map(({ key, revenue }: Reply) => [key, revenue.value]),
    price: { min, max, sum },
    bands: countsOf(found.bands.buckets),
    rings: countsOf(found.rings.buckets),
  };
}

/** Searchkit has no sums or statistics. */
export const dashboard: MakeWorkload<{ since: string }> = async ({ prefix }) => ({
  title: 'Sales dashboard',
  input: (random) => ({ since: new Date(Date.UTC(2025, 0, 1, 0, below(random, 400_000))).toISOString() }),
  plans: {
    async facetgate(send, input) {
      const { totalCount, facets } = (await graphql(send, facetgate, input)).sales;
      return {
        total: totalCount,
        bestSellers: facets.bookId.buckets.map(({ value, count, top }: Reply) => [value, count, top[0].book?.title]),
        categories: topTen(facets.category.buckets),
        months: facets.time.histogram.map((month: Reply) => [Date.parse(month.from), month.facets.price.stats.sum]),
        price: facets.price.stats,
        bands: countsOf(facets.price.ranges),
        rings: countsOf(facets.location.distances),
      };
    },
    async compose(send, input) {
      const { count, aggregations } = (await graphql(send, compose, input)).sales;
      return dashboardOf(count, aggregations, async (ids) =>
        (await graphql(send, composeTitles, { ids })).books.hits.map(fromHit),
      );
    },
    async direct(send, { since }) {
      const query = { bool: { filter: { range: { time: { gte: since } } } } };
      const reply = await search(send, `${prefix}sales`, { query, size: 0, aggs, track_total_hits: true });
      return dashboardOf(
        reply.hits.total.value,
        reply.aggregations,
        async (values) =>
          (await findBooks(send, `${prefix}catalog`, { query: booksWhere({ ids: { values } }) }, ['title'])).books,
      );
    },
  },
});
