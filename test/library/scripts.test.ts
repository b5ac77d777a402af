import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { backfill, count, scan, updateDocuments } from '../../src/index.ts';
import { openPlants, plants } from './plants.ts';

let shop;
beforeAll(async () => {
  shop = await openPlants();
});
beforeEach(() => shop.write(plants));
afterAll(() => shop.close());

const roses = { family: { eq: 'Rosaceae' } };

test('`count` sees everything, or what a given caller may see', async () => {
  const { Plant, engine } = shop;
  expect(await count(Plant, roses, { engine })).toBe(3);
  expect(await count(Plant, roses, { engine, caller: { groups: [], scopes: [], claims: {} } })).toBe(2);
});

test('`scan` gives every match once, in pages, with the fields that it needs', async () => {
  const pages = [];
  for await (const page of scan(shop.Plant, roses, { engine: shop.engine, needs: ['height'], pageSize: 2 }))
    pages.push(page.map(({ id, source }) => [id, source]));
  expect(pages).toEqual([
    [
      ['rare', { height: 40 }],
      ['rose', { height: 300 }],
    ],
    [['thorn', { height: 900 }]],
  ]);
});

test('`backfill` writes only what its function changes, and nothing in a dry run', async () => {
  const { Plant, engine } = shop;
  const trim = (plant) => ({ ...plant, height: Math.min(plant.height, 100) });
  const trimmed = () => count(Plant, { height: { eq: 100 } }, { engine });
  const report = { matched: 3, changed: 2, failed: [] };
  expect(await backfill(Plant, roses, trim, { engine, dryRun: true })).toEqual(report);
  expect(await trimmed()).toBe(0);
  expect(await backfill(Plant, roses, trim, { engine })).toEqual(report);
  expect(await trimmed()).toBe(2);
});

test('`updateDocuments` loses none of several updates at once', async () => {
  const grow = { id: 'fern', change: (plant) => ({ ...plant, height: plant.height + 1 }) };
  await Promise.all([1, 2, 3, 4].map(() => updateDocuments(shop.engine, shop.name, [grow], { refresh: true })));
  expect(await count(shop.Plant, { height: { eq: 154 } }, { engine: shop.engine })).toBe(1);
});

test('a managed index is rebuilt under its alias, and the old one pruned', async () => {
  const { from, to, documents } = await shop.index.reindex({ shards: 2 });
  expect(documents).toBe(plants.length);
  expect(await shop.index.status()).toMatchObject({ serving: { index: to, shards: 2 }, unused: [from] });
  expect(await shop.index.prune()).toEqual([from]);
  expect(await count(shop.Plant, {}, { engine: shop.engine })).toBe(plants.length);
});
