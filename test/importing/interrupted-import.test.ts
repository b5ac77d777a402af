import { afterAll, afterEach, beforeAll, expect, inject, test } from 'vitest';
import { onEngine, startGateway } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { commandsOn } from '../writes/commands.ts';
import { injectFault, isBulk, passingFaults, writesBooks, writesChildren } from '../writes/faults.ts';
import { expectChildrenToMatch, numbered } from '../writes/stored.ts';

let proxy;
let gateway;
let commands;
beforeAll(async () => {
  proxy = await startProxy(inject('engineUrl'));
  gateway = await startGateway();
  commands = commandsOn(gateway.prefix);
});
afterEach(() => {
  proxy.intercept = undefined;
});
afterAll(async () => {
  await gateway.close();
  await proxy.close();
});

/** A sheet without ids. */
const sheet = (publisher, rows) =>
  ['title,author,publisher', ...numbered(rows, (at) => `${publisher} ${at},Ann Number${at},${publisher}`)].join('\n');

async function expectOnce(publisher, rows) {
  const books = (await expectChildrenToMatch(gateway.prefix)).filter((book) => book.publisher === publisher);
  expect(books.map(({ title }) => title).sort()).toEqual(numbered(rows, (at) => `${publisher} ${at}`).sort());
}

test('gives no duplicates when killed between books and their authors and run again', async () => {
  const input = sheet('Killed', 1300);
  await commands.killAt(['import', '-'], proxy, writesBooks, { input });
  const { added, updated, replaced } = await commands.json(['import', '-'], { input });
  expect(updated).toBeGreaterThan(0);
  expect([added + updated, replaced]).toEqual([1300, 0]);
  await expectOnce('Killed', 1300);
});

test('loses and repeats nothing through 429s and lost replies, whole and inside a bulk reply', async () => {
  const forChildren = Object.values(passingFaults).reverse();
  // Books that turn out to be written are not sent again, so only their last fault may apply them all.
  const forBooks = forChildren.filter((fault) => fault !== passingFaults['a 502 after the write was applied']);
  proxy.intercept = async (request) => {
    const fault = isBulk(request) && (writesChildren(request) ? forChildren : forBooks).shift();
    return fault ? fault(request) : request.reply(await request.forward());
  };
  const summary = await commands.json(['import', '-'], { url: proxy.url, input: sheet('Faulty', 100) });
  expect(summary).toMatchObject({ rows: 100, added: 100, updated: 0, replaced: 0, rejected: 0 });
  expect([...forBooks, ...forChildren]).toEqual([]);
  await expectOnce('Faulty', 100);
});

test('waits while writes are paused', async () => {
  const block = (value) => onEngine('PUT', `/${gateway.prefix}catalog/_settings`, { 'index.blocks.write': value });
  const whilePaused = async ({ forward, reply }) => {
    await block(true);
    const refusal = await forward();
    await block(null);
    reply(refusal);
  };
  injectFault(proxy, isBulk, whilePaused, 2);
  expect(await commands.json(['import', '-'], { url: proxy.url, input: sheet('Paused', 5) })).toMatchObject({
    added: 5,
  });
  await expectOnce('Paused', 5);
});

test('stops with the cause, and rejects no row, where the engine forbids writing', async () => {
  const forbid = ({ reply }) => reply({ status: 403, body: { error: { type: 'security_exception', reason: 'no' } } });
  injectFault(proxy, isBulk, forbid, Number.POSITIVE_INFINITY);
  const { code, stdout, stderr } = await commands.run(['import', '-'], { url: proxy.url, input: sheet('Refused', 5) });
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(/The import stopped after 0 rows.*forbade/s);
  expect(stderr).not.toContain('rejected');
});
