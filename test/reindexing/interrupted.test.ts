import { afterAll, afterEach, beforeAll, expect, inject, test } from 'vitest';
import { openCatalog } from '../../src/catalog/catalog.ts';
import { createEngine } from '../../src/index.ts';
import { onEngine, startGateway, tokenFor } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { commandsOn } from '../writes/commands.ts';
import { injectFault, isBulk, passingFaults, writesChildren } from '../writes/faults.ts';
import { expectChildrenToMatch, idsWhere, mutations, named, numbered } from '../writes/stored.ts';

let proxy;
let gateway;
let commands;
let token;
let engine;
/** The catalog's index as the commands manage it, behind the proxy. */
let index;
const ids = new Set(numbered(30, (at) => `book-${at}`));
const bookOf = (id) => ({ id, title: 'Kept', authors: named(`Ann ${id}`) });

beforeAll(async () => {
  proxy = await startProxy(inject('engineUrl'));
  gateway = await startGateway();
  commands = commandsOn(gateway.prefix);
  token = await tokenFor('clerk', { scopes: ['write'] });
  engine = createEngine({ url: proxy.url });
  index = openCatalog({ engine, prefix: gateway.prefix }).indices.catalog;
  await gateway.saveBooks([...ids].map(bookOf));
});
afterEach(async () => {
  proxy.intercept = undefined;
  await expectWhole();
});
afterAll(async () => {
  await engine.close();
  await gateway.close();
  await proxy.close();
});

async function expectWhole() {
  expect(await idsWhere(gateway, {})).toEqual([...ids].sort());
  await expectChildrenToMatch(gateway.prefix);
}

/** Deletes one book and adds another, which leaves every count as it was. */
async function exchangeBook() {
  const [id] = ids;
  await gateway.admin(mutations.delete, { id });
  await gateway.saveBooks([bookOf(`${id}+`)]);
  ids.delete(id);
  ids.add(`${id}+`);
}

const creates = ({ method, path }) => method === 'PUT' && /catalog-\d+$/.test(path);
const pauses = ({ path }) => path.includes('_block');
const swaps = ({ path }) => path.startsWith('/_aliases');
const before = (matches, meanwhile) =>
  injectFault(proxy, matches, async ({ forward, reply }) => {
    await meanwhile();
    reply(await forward());
  });

test.each([
  ['making the new index', creates],
  ['copying', isBulk],
  ['swapping the alias', swaps],
])('leaves a whole index serving when killed while %s, and can be run again', async (_, matches) => {
  await commands.killAt(['reindex'], proxy, matches);
  await expectWhole();
  await exchangeBook();
  const { to } = await index.reindex();
  expect((await index.status()).serving).toMatchObject({ index: to, writesPaused: false });
});

test('shows writes that a killed reindex left paused, and repair resumes them', async () => {
  await commands.killAt(['reindex'], proxy, pauses);
  await expectWhole();
  for (const [mutation, variables] of [
    [mutations.save, { input: bookOf('refused') }],
    [mutations.delete, { id: 'book-29' }],
    [mutations.comment, { bookId: 'book-29', text: 'Refused' }],
  ])
    expect((await gateway.request(mutation, variables, { token })).codes).toEqual(['WRITES_PAUSED']);
  expect((await commands.run(['status'])).stdout).toMatch(/Writes are paused.*facetgate repair/);
  expect((await commands.json(['repair'])).resumed).toEqual([`${gateway.prefix}catalog`]);
  await exchangeBook();
});

test('can be run again while writes are still paused', async () => {
  await onEngine('PUT', `/${gateway.prefix}catalog/_block/write`);
  await index.reindex();
  await exchangeBook();
});

test('carries over a delete and a save that come just before the pause', async () => {
  const injected = before(pauses, exchangeBook);
  await index.reindex();
  expect(injected.hits).toBe(1);
});

test.each([
  ['the copy', isBulk, 'a lost reply'],
  ['the copy', isBulk, 'a 429 inside the bulk reply'],
  ['making the new index', creates, 'a lost reply'],
  ['the swap', swaps, 'a lost reply'],
])('completes although %s meets a fault (%#)', async (_, matches, fault) => {
  const injected = injectFault(proxy, matches, passingFaults[fault]);
  const { to } = await index.reindex();
  expect(injected.hits).toBe(1);
  expect((await index.status()).serving).toMatchObject({ index: to, writesPaused: false });
});

test('resumes writes itself where the swap is refused', async () => {
  const { serving } = await index.status();
  injectFault(proxy, swaps, ({ reply }) => reply({ status: 403, body: { error: { type: 'security_exception' } } }));
  await expect(index.reindex()).rejects.toThrow();
  expect((await index.status()).serving).toEqual(serving);
});

test('does not swap once someone has resumed writes under it', async () => {
  before(swaps, async () => {
    await index.resumeWrites();
    await exchangeBook();
  });
  await expect(index.reindex()).rejects.toThrow(/Nothing was swapped/);
});

test('does not swap where its new index was pruned under it', async () => {
  before(isBulk, () => index.prune());
  await expect(index.reindex()).rejects.toThrow(/Nothing was swapped/);
  await exchangeBook();
});

test.each([
  ['save', (id) => [mutations.save, { input: { ...bookOf(id), authors: named('One Late', 'Two Late') } }]],
  ['delete', (id) => ids.delete(id) && [mutations.delete, { id }]],
])('takes the children of a %s to the new index when the swap comes between them and their book', async (_, write) => {
  const late = await startGateway({
    prefix: gateway.prefix,
    url: proxy.url,
    limits: { operationMilliseconds: 50_000 },
  });
  before(writesChildren, () => index.reindex());
  await late.admin(...write([...ids][0])).finally(late.close);
});

test('keeps the old indices until prune, which deletes only those', async () => {
  await onEngine('PUT', `/${gateway.prefix}catalog-0`);
  const { counts, indices } = await commands.json(['status']);
  expect(counts).toMatchObject({ books: ids.size, sales: 0 });
  expect(indices.catalog.unused).not.toEqual([]);
  expect((await commands.json(['prune'])).deleted).toEqual([...indices.catalog.unused, ...indices.sales.unused]);
  expect((await index.status()).unused).toEqual([]);
  expect(await onEngine('GET', `/${gateway.prefix}catalog-0/_count`)).toMatchObject({ count: 0 });
});
