import { afterAll, beforeAll, expect, it } from 'vitest';
import { dropIndices, onEngine, startGateway, uniquePrefix } from '../support/gateway.ts';

const prefix = uniquePrefix();
const index = `${prefix}items`;
const properties = {
  in_stock: { type: 'boolean' },
  weight: { type: 'float' },
  listed: { type: 'date', format: 'dd/MM/yyyy' },
  host: { type: 'ip' },
  brand: { type: 'keyword', normalizer: 'lower' },
  tags: { type: 'keyword' },
  readings: { type: 'integer' },
  offers: {
    type: 'nested',
    properties: { shop: { type: 'keyword' }, sizes: { type: 'keyword' }, price: { type: 'integer' } },
  },
};
const sizes = [...'abcdefghij'];
const items = [
  {
    in_stock: true,
    weight: 0.1,
    listed: '31/01/2020',
    host: '10.0.0.9',
    brand: 'Acme',
    tags: ['x', 'y'],
    offers: [
      { shop: 'a', sizes, price: 1 },
      { shop: 'a', sizes, price: 2 },
    ],
  },
  {
    in_stock: true,
    weight: 0.3,
    listed: '01/02/2020',
    host: '10.0.0.10',
    brand: 'ACME',
    tags: ['y'],
    readings: Array.from({ length: 70_000 }, (_, at) => at),
    offers: [{ shop: 'b', sizes: ['j', 'k'], price: 3 }],
  },
  {
    in_stock: false,
    weight: 0.7,
    listed: '29/02/2020',
    host: '::1',
    brand: 'Zed',
    tags: ['z', 'y'],
    offers: [{ shop: 'b', sizes: ['a'], price: 12 }],
  },
];
let gateway;

beforeAll(async () => {
  const settings = {
    number_of_shards: 3,
    analysis: { normalizer: { lower: { type: 'custom', filter: ['lowercase'] } } },
  };
  await onEngine('PUT', `/${index}`, { settings, mappings: { properties } });
  const lines = items.flatMap((item, at) => [{ index: { _id: `i${at}` } }, item]);
  await onEngine('POST', `/${index}/_bulk?refresh=true`, lines.map((line) => `${JSON.stringify(line)}\n`).join(''));
  gateway = await startGateway({ indices: { [index]: { type: 'Item' } } });
});
afterAll(async () => {
  await gateway?.close();
  await dropIndices(prefix);
});

const facetsOf = async (selection, refine = '{}') =>
  (await gateway.data(`{ items(refine: ${refine}) { facets { ${selection} } } }`)).items.facets;

it.each([
  [
    'inStock',
    [
      [true, 2],
      [false, 1],
    ],
  ],
  [
    'brand',
    [
      ['acme', 2],
      ['zed', 1],
    ],
  ],
  [
    'tags',
    [
      ['y', 3],
      ['x', 1],
      ['z', 1],
    ],
  ],
  [
    'host',
    [
      ['::1', 1],
      ['10.0.0.9', 1],
      ['10.0.0.10', 1],
    ],
  ],
])('gives %s buckets whose values its filter takes', async (field, expected) => {
  const { buckets } = (await facetsOf(`${field} { buckets { value count } }`))[field];
  expect(buckets.map(({ value, count }) => [value, count])).toEqual(expected);
  for (const { value, count } of buckets) {
    const { items } = await gateway.data(`{ items(refine: { ${field}: { eq: ${JSON.stringify(value)} } }) {
      totalCount facets { ${field} { buckets { value count selected } } }
    } }`);
    expect(items.totalCount).toBe(count);
    expect(items.facets[field].buckets).toEqual(
      buckets.map((bucket) => ({ ...bucket, selected: bucket.value === value })),
    );
  }
});

it('gives date buckets whose bounds its filter takes, whatever the format of the field', async () => {
  const { histogram } = (await facetsOf('listed { histogram(interval: MONTH) { from to count } }')).listed;
  expect(histogram.map(({ count }) => count)).toEqual([1, 2]);
  const fields = histogram.map(
    ({ from, to }, at) => `t${at}: items(where: { listed: { gte: "${from}", lt: "${to}" } }) { totalCount }`,
  );
  expect(await gateway.data(`{ ${fields} }`)).toEqual({ t0: { totalCount: 1 }, t1: { totalCount: 2 } });
});

it('puts a 32-bit float on a bound into the bucket that starts there', async () => {
  const { histogram } = (await facetsOf('weight { histogram(interval: 0.1) { from count } }')).weight;
  expect(histogram).toEqual([0.1, 0.3, 0.7].map((from) => ({ from, count: 1 })));
});

it('counts documents, not entries, in a nested histogram and ranges', async () => {
  const { offers } = await facetsOf(
    'offers { price { histogram(interval: 10) { count } ranges(ranges: [{ to: 3 }]) { count } } }',
  );
  expect(offers.price).toEqual({ histogram: [{ count: 2 }, { count: 1 }], ranges: [{ count: 1 }] });
});

it('pages through values where each nested entry has many', async () => {
  const seen = [];
  for (let after = null, more = true; more; ) {
    const { offers } = await facetsOf(`offers { sizes {
      values(first: 2, after: ${JSON.stringify(after)}) { nodes { value } pageInfo { hasNextPage endCursor } }
    } }`);
    const { nodes, pageInfo } = offers.sizes.values;
    seen.push(...nodes.map(({ value }) => value));
    [after, more] = [pageInfo.endCursor, pageInfo.hasNextPage];
  }
  expect(seen).toEqual([...sizes, 'k']);
});

it('counts a ticked value as its filter does, where the field ignores case', async () => {
  const { brand } = await facetsOf('brand { buckets { count selected } }', '{ brand: { eq: "ACME" } }');
  expect(brand.buckets.filter(({ selected }) => selected)).toEqual([{ count: 2, selected: true }]);
});

it("answers LIMIT_EXCEEDED where a histogram meets the engine's own cap on buckets", async () => {
  const { codes, data } = await gateway.request(
    '{ items { totalCount facets { readings { histogram(interval: 1) { count } } } } }',
  );
  expect(codes).toEqual(['LIMIT_EXCEEDED']);
  expect(data.items).toEqual({ totalCount: 3, facets: null });
});
