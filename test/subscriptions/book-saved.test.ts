import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, afterEach, beforeAll, expect, inject, test } from 'vitest';
import { startGateway, tokenFor } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { commandsOn, ndjson } from '../writes/commands.ts';
import { injectFault, writesBooks } from '../writes/faults.ts';
import { mutations, named, numbered, writtenBy } from '../writes/stored.ts';
import { subscribe } from './subscribe.ts';

let proxy;
let gateway;
let other;
const streams = [];
beforeAll(async () => {
  proxy = await startProxy(inject('engineUrl'));
  other = await startGateway();
  gateway = await startGateway({ prefix: other.prefix, url: proxy.url, limits: { subscriptionFilters: 5 } });
});
afterEach(() => {
  proxy.intercept = undefined;
  for (const stream of streams.splice(0)) stream.close();
});
afterAll(async () => {
  await gateway.close();
  await other.close();
  await proxy.close();
});

async function listen(where = {}, options = {}) {
  streams.push(await subscribe(gateway, where, options));
  return streams.at(-1);
}
const save = (title, fields = {}) => other.saveBooks([{ id: title, title, ...fields }]);
const polls = ({ path }) => path.includes('_msearch');

/** All that a stream got. Whatever was saved before a last book has arrived once that one has. */
async function everything(stream, fields = {}) {
  await save('The End', fields);
  await stream.receives('The End');
  return stream.titles().filter((title) => title !== 'The End');
}

test('delivers each save and update through another gateway once, and no earlier book, comment or delete', async () => {
  await save('Before');
  const stream = await listen();
  await save('Saved');
  await stream.receives('Saved');
  await other.admin(mutations.update, { id: 'Saved', patch: { title: 'Updated' } });
  await stream.receives('Updated');
  for (const bookId of ['Before', 'Saved']) await other.admin(mutations.comment, { bookId, text: 'Quiet' });
  await other.admin(mutations.delete, { id: 'Before' });
  expect(await everything(stream)).toEqual(['Saved', 'Updated']);
});

test('delivers what passes its filter and its subscriber may see, with relations', async () => {
  const authors = named('Ann Heard');
  const fields = 'title authors { nodes { name books { totalCount } } }';
  const anyone = await listen(writtenBy('Ann Heard'), { fields });
  const staff = await listen(writtenBy('Ann Heard'), { fields, token: await tokenFor('bob', { groups: ['staff'] }) });
  await save('Unheard');
  await save('Hidden', { authors, access: { allow: ['group:staff'] } });
  await save('Heard', { authors });
  await anyone.receives('Heard');
  expect(anyone.events[0].data.bookSaved.authors.nodes).toEqual([{ name: 'Ann Heard', books: { totalCount: 1 } }]);
  expect(await everything(anyone, { authors })).toEqual(['Heard']);
  expect(anyone.events.at(-1).data.bookSaved.authors.nodes[0].books.totalCount).toBe(2);
  expect(await everything(staff, { authors })).toEqual(['Hidden', 'Heard']);
});

test('does not miss a write that becomes visible after a later one', async () => {
  const stream = await listen();
  injectFault(proxy, writesBooks, async ({ forward, reply }) => {
    await save('Overtaking');
    await stream.receives('Overtaking');
    reply(await forward());
  });
  await gateway.saveBooks([{ title: 'Late' }]);
  await stream.receives('Late');
  expect(await everything(stream)).toEqual(['Overtaking', 'Late']);
});

test('catches up after the engine was away', async () => {
  const stream = await listen();
  const outage = injectFault(proxy, polls, ({ response }) => response.destroy(), 5);
  await save('Meanwhile');
  await expect.poll(() => outage.hits, { timeout: 30_000 }).toBe(5);
  expect(await everything(stream)).toEqual(['Meanwhile']);
});

test('polls with one round trip for all subscribers, and not at all without any', async () => {
  for (let at = 0; at < 8; at++) await listen({ language: { eq: `language-${at % 4}` } });
  const filtersIn = ({ body }) => new Set(body.match(/language-\d/g)).size;
  await expect.poll(() => filtersIn(proxy.requests.at(-1)), { timeout: 30_000 }).toBe(4);
  proxy.requests.length = 0;
  await expect.poll(() => proxy.requests.length, { timeout: 30_000 }).toBeGreaterThan(1);
  expect(proxy.requests.map(filtersIn)).toEqual(proxy.requests.map(() => 4));

  for (const stream of streams) stream.close();
  const tripsInThreeTicks = async () => {
    proxy.requests.length = 0;
    await sleep(1500);
    return proxy.requests.length;
  };
  await expect.poll(tripsInThreeTicks, { timeout: 30_000 }).toBe(0);
});

test('refuses one distinct filter more than the limit', async () => {
  for (let at = 0; at < 5; at++) await listen({ reviewCount: { eq: at } });
  const refused = await listen({ reviewCount: { eq: 5 } });
  await refused.ended;
  expect(refused.titles()).toEqual(['LIMIT_EXCEEDED']);
});

test('delivers every book of an import once, and none again after a reindex', async () => {
  const stream = await listen();
  const titles = numbered(1200, (at) => `Imported ${at}`);
  await commandsOn(other.prefix).json(['import', '-'], { input: ndjson(titles.map((title) => ({ title }))) });
  await other.service.catalog.indices.catalog.reindex();
  expect((await everything(stream)).sort()).toEqual(titles.sort());
});
