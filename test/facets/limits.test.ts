import { afterAll, beforeAll, expect, inject, it } from 'vitest';
import { startGateway } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { randomBooks } from './random-books.ts';

const names = (length) => Array.from({ length }, (_, at) => `Press ${at}`);
let proxy;
let gateway;

beforeAll(async () => {
  proxy = await startProxy(inject('engineUrl'));
  gateway = await startGateway({ url: proxy.url, logLevel: 'silent' });
  await gateway.saveBooks(randomBooks(20));
});
afterAll(async () => {
  await gateway?.close();
  await proxy?.close();
});

it.each([
  [
    'buckets multiplied down the tree',
    'publisher { buckets(first: 200) { facets { language { buckets(first: 200) { value } } } } }',
    /20000/,
  ],
  [
    'histograms inside histograms',
    'rating { histogram(interval: 1) { facets { rating { histogram(interval: 1) { count } } } } }',
    /20000/,
  ],
  ['documents in top', 'publisher { buckets(first: 1000) { top(first: 100) { id } } }', /50000/],
  ['too long a top', 'publisher { buckets { top(first: 101) { id } } }', /101.*100/],
  ['too long a page of values', 'publisher { values(first: 501) { nodes { value } } }', /501.*500/],
  ['too long a text to look for', `publisher { buckets(contains: "${'a'.repeat(201)}") { value } }`, /201.*200/],
])('refuses %s before the engine is asked', async (_, selection, message) => {
  proxy.requests.length = 0;
  const { codes, errors } = await gateway.request(`{ books { facets { ${selection} } } }`);
  expect(codes).toEqual(['LIMIT_EXCEEDED']);
  expect(errors[0].message).toMatch(message);
  expect(proxy.requests).toEqual([]);
});

it('takes as many buckets, and as long a top, as the limits allow', async () => {
  const { books } = await gateway.data('{ books { facets { language { buckets(first: 20000) { value } } } } }');
  expect(books.facets.language.buckets).toHaveLength(4);
  const longest = await gateway.data('{ books { facets { language { buckets { count top(first: 100) { id } } } } } }');
  for (const { count, top } of longest.books.facets.language.buckets) expect(top).toHaveLength(count);
});

it('shows as many ticked values as a filter may hold', async () => {
  const { books } = await gateway.data(
    'query ($in: [String!]) { books(refine: { publisher: { in: $in } }) { facets { publisher { buckets { selected } } } } }',
    { in: names(10_000) },
  );
  expect(books.facets.publisher.buckets.filter(({ selected }) => selected)).toHaveLength(10_000);
});

it('counts ticked values among the buckets that multiply down the tree', async () => {
  const { codes } = await gateway.request(
    `query ($in: [String!]) { books(refine: { publisher: { in: $in } }) {
      facets { publisher { buckets { facets { publisher { buckets { count } } } } } }
    } }`,
    { in: names(200) },
  );
  expect(codes).toEqual(['LIMIT_EXCEEDED']);
});

it('leaves the hits and the other facets when the engine fails one facet search', async ({ onTestFinished }) => {
  onTestFinished(() => {
    proxy.intercept = undefined;
  });
  proxy.intercept = async ({ body, forward, reply }) =>
    reply(await forward(body.replace(/"cardinality":\{"field":"\w+"/, '"sum":{"field":"title"')));
  const { data, errors } = await gateway.request(`{ books(first: 1) {
    totalCount nodes { id }
    failing: facets { publisher { approximateDistinctCount } }
    facets { matching(where: {}) { count } }
  } }`);
  expect(errors.map(({ path }) => path)).toEqual([['books', 'failing']]);
  expect(data.books).toEqual({
    totalCount: 20,
    nodes: [{ id: 'b000' }],
    failing: null,
    facets: { matching: { count: 20 } },
  });
});
