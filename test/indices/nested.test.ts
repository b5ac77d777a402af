import { beforeAll, expect, test } from 'vitest';
import { idsOf, integer, keyword, text, useIndices } from './support.ts';

const indices = useIndices();
let gateway;

const item = (sku, count, note?) => ({ sku, count, note });

beforeAll(async () => {
  const items = { type: 'nested', properties: { sku: keyword, count: integer, note: text } };
  const index = await indices.create(
    'orders',
    { shop: keyword, delivery: { properties: { boxes: { type: 'nested', properties: { colour: keyword, items } } } } },
    [
      {
        _id: 'a',
        shop: 'north',
        delivery: {
          boxes: [
            { colour: 'red', items: [item('pen', 1, 'fragile nib'), item('ink', 5)] },
            { colour: 'blue', items: [item('pen', 2)] },
          ],
        },
      },
      { _id: 'b', shop: 'south', delivery: { boxes: [{ colour: 'red', items: [item('pen', 5)] }] } },
      { _id: 'c', shop: 'north', delivery: { boxes: { colour: 'blue' } } },
      { _id: 'd', shop: 'north' },
    ],
    { settings: { number_of_shards: 2 } },
  );
  gateway = await indices.serve({ [index]: { type: 'Order' } });
});

test.each([
  ['two conditions on one inner entry', '{ some: { items: { some: { sku: { eq: "pen" }, count: { eq: 5 } } } } }', 'b'],
  [
    'an inner entry of one outer entry',
    '{ some: { colour: { eq: "blue" }, items: { some: { sku: { eq: "ink" } } } } }',
    '',
  ],
  ['every inside some', '{ some: { items: { every: { sku: { eq: "pen" } } } } }', 'abc'],
  ['some inside every', '{ every: { items: { some: { count: { eq: 5 } } } } }', 'bd'],
  ['none inside some', '{ some: { items: { none: {} } } }', 'c'],
  ['not inside an outer entry', '{ some: { not: { colour: { eq: "red" } } } }', 'ac'],
  ['no entry at all', '{ none: {} }', 'd'],
])('filters nested documents inside each other by %s', async (_, filter, ids) => {
  const { orders } = await gateway.data(`{ orders(where: { delivery: { boxes: ${filter} } }) { nodes { id } } }`);
  expect(idsOf(orders).sort().join('')).toBe(ids);
});

test('facets two levels down count documents, and lead back up to sub-facets and top', async () => {
  const { orders } = await gateway.data(`{ orders { facets { delivery { boxes { items { sku { buckets {
    value count top(orderBy: { field: SHOP }) { id } facets { shop { buckets { value count } } }
  } } } } } } } }`);
  const shops = (...names) => ({ shop: { buckets: names.map((value) => ({ value, count: 1 })) } });
  expect(orders.facets.delivery.boxes.items.sku.buckets).toEqual([
    { value: 'pen', count: 2, top: [{ id: 'a' }, { id: 'b' }], facets: shops('north', 'south') },
    { value: 'ink', count: 1, top: [{ id: 'a' }], facets: shops('north') },
  ]);
});

test('a facet looks only at the entries that its `where` keeps, at each level', async () => {
  const { orders } = await gateway.data(`{ orders { facets { delivery { boxes(where: { colour: { eq: "red" } }) {
    items(where: { sku: { eq: "pen" } }) { count { stats { count sum } } }
  } } } } }`);
  expect(orders.facets.delivery.boxes.items.count.stats).toEqual({ count: 2, sum: 6 });
});

test('ticking an inner value narrows the hits and keeps the other values', async () => {
  const { orders } = await gateway.data(`{
    orders(refine: { delivery: { boxes: { some: { items: { some: { sku: { eq: "ink" } } } } } } }) {
      totalCount facets { delivery { boxes { items { sku { buckets { value count selected } } } } } }
    }
  }`);
  expect(orders.totalCount).toBe(1);
  expect(orders.facets.delivery.boxes.items.sku.buckets).toEqual([
    { value: 'pen', count: 2, selected: false },
    { value: 'ink', count: 1, selected: true },
  ]);
});

test('the default search reaches text two levels down', async () => {
  const { orders } = await gateway.data('{ orders(search: { text: "fragile" }) { nodes { id } } }');
  expect(idsOf(orders)).toEqual(['a']);
});
