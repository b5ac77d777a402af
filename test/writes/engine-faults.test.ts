import { afterAll, afterEach, beforeAll, describe, expect, inject, test, vi } from 'vitest';
import { onEngine, startGateway, tokenFor } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { injectFault, isBulk, passingFaults, refusingHalf, writesBooks, writesChildren } from './faults.ts';
import { expectChildrenToMatch, idsWhere, mutations, named, numbered, writtenBy } from './stored.ts';

let proxy;
let gateway;
let token;
beforeAll(async () => {
  proxy = await startProxy(inject('engineUrl'));
  gateway = await startGateway({ url: proxy.url, logLevel: 'silent' });
  token = await tokenFor('clerk', { scopes: ['write'] });
  await onEngine('PUT', `/${gateway.prefix}catalog,${gateway.prefix}sales/_settings`, { refresh_interval: -1 });
});
afterEach(() => {
  proxy.intercept = undefined;
});
afterAll(async () => {
  await gateway.close();
  await proxy.close();
});

const read = async (id, fields) =>
  (await gateway.admin(`query ($id: ID!) { book(id: $id) { ${fields} } }`, { id })).book;

describe.each(Object.entries(passingFaults))('after %s', (name, fault) => {
  const despite = async (mutation, variables, matches = isBulk) => {
    const injected = injectFault(proxy, matches, fault);
    const data = await gateway.admin(mutation, variables);
    expect(injected.hits).toBe(1);
    return Object.values(data)[0];
  };

  test('a save, a guarded update and a delete each answer as they would have', async () => {
    const id = `single ${name}`;
    const saved = await despite(mutations.save, { input: { id, title: 'One', authors: named('Ann One', 'Bob One') } });
    const updated = await despite(mutations.update, {
      id,
      patch: { authors: named('Ann Two') },
      ifVersion: saved.version,
    });
    expect(await read(id, 'id version')).toEqual(updated);
    await expectChildrenToMatch(gateway.prefix);
    expect(await despite(mutations.delete, { id })).toBe(true);
    expect(await read(id, 'id')).toBeNull();
    await expectChildrenToMatch(gateway.prefix);
  });

  test('each result of saveBooks belongs to its input, and every author is stored', async () => {
    for (const matches of [writesBooks, writesChildren]) {
      const inputs = numbered(5, (at) => ({
        id: `${at} ${name}`,
        title: `${matches.name} ${at}`,
        authors: named(`${matches.name} ${at}`),
      }));
      const results = await despite(mutations.saveMany, { inputs }, matches);
      expect(results).toEqual(inputs.map(({ id, title }) => ({ book: { id, title }, error: null })));
      expect(await expectChildrenToMatch(gateway.prefix)).toEqual(
        expect.arrayContaining(inputs.map(({ id, title }) => expect.objectContaining({ id, title }))),
      );
    }
  });

  test('a comment and a sale are there once', async () => {
    const bookId = `once ${name}`;
    await gateway.saveBooks([{ id: bookId, title: 'Once' }]);
    const { id } = await despite(mutations.comment, { bookId, text: 'Once' });
    const sale = await despite(mutations.sell, { input: { bookId, price: 1 } });
    expect(await read(bookId, 'comments { id position } sales { nodes { id } }')).toEqual({
      comments: [{ id, position: '1' }],
      sales: { nodes: [{ id: sale.id }] },
    });
  });
});

const loseReplyAfter = (meanwhile) =>
  injectFault(proxy, isBulk, async ({ forward, response }) => {
    await forward();
    await meanwhile();
    response.destroy();
  });

test('does not repeat an update over a later one when its reply was lost', async () => {
  await gateway.saveBooks([{ id: 'overtaken', title: 'Old' }]);
  loseReplyAfter(() => gateway.admin(mutations.update, { id: 'overtaken', patch: { title: 'Later' } }));
  const { codes } = await gateway.request(
    mutations.update,
    { id: 'overtaken', patch: { title: 'Earlier' } },
    { token },
  );
  expect(codes).toEqual(['OUTCOME_UNKNOWN']);
  expect(await read('overtaken', 'title')).toEqual({ title: 'Later' });
});

test('keeps a comment once when its reply was lost and another followed', async () => {
  await gateway.saveBooks([{ id: 'chatty', title: 'Chatty' }]);
  loseReplyAfter(() => gateway.admin(mutations.comment, { bookId: 'chatty', text: 'Second' }));
  expect((await gateway.admin(mutations.comment, { bookId: 'chatty', text: 'First' })).addComment.position).toBe('1');
  expect(await read('chatty', 'comments { text }')).toEqual({ comments: [{ text: 'First' }, { text: 'Second' }] });
});

test('reports the inputs that the engine refused, and no others', async () => {
  injectFault(proxy, writesBooks, refusingHalf);
  const inputs = numbered(4, (at) => ({ id: `half-${at}`, title: 'Half', authors: named('Ann Half') }));
  const { saveBooks } = await gateway.admin(mutations.saveMany, { inputs });
  expect(saveBooks.map(({ book }) => book?.id)).toEqual([undefined, 'half-1', undefined, 'half-3']);
  expect(await idsWhere(gateway, writtenBy('Ann Half'))).toEqual(['half-1', 'half-3']);
});

test('says OVERLOADED, and writes nothing, where the queue stays full', async () => {
  const hasty = await startGateway({
    url: proxy.url,
    prefix: gateway.prefix,
    logLevel: 'silent',
    limits: { operationMilliseconds: 4000 },
  });
  injectFault(proxy, isBulk, passingFaults['a 429'], Number.POSITIVE_INFINITY);
  const { codes } = await hasty.request(mutations.save, { input: { id: 'crowded', title: 'Crowded' } }, { token });
  await hasty.close();
  expect(codes).toEqual(['OVERLOADED']);
  expect(await read('crowded', 'id')).toBeNull();
});

test("writes a book's authors although its client has left", async () => {
  const client = new AbortController();
  injectFault(proxy, writesBooks, async ({ forward, reply }) => {
    client.abort();
    reply(await forward());
  });
  const input = { id: 'left', title: 'Left', authors: named('Ann Left') };
  await expect(gateway.request(mutations.save, { input }, { token, signal: client.signal })).rejects.toThrow();
  await expect
    .poll(() => idsWhere(gateway, writtenBy('Ann Left')), { timeout: 20_000, interval: 200 })
    .toEqual(['left']);
});

test('cancels the searches of a client that has left', async () => {
  const client = new AbortController();
  const closed = vi.fn();
  injectFault(
    proxy,
    ({ path }) => path.includes('_msearch'),
    ({ response }) => {
      response.on('close', closed);
      client.abort();
    },
  );
  await expect(gateway.request('{ books { totalCount } }', {}, { signal: client.signal })).rejects.toThrow();
  // Sooner than the operation's own time would end it.
  await expect.poll(() => closed, { timeout: 8000 }).toHaveBeenCalled();
});

test("removes a deleted book's authors after a pause that ends without a swap", async () => {
  const block = (value) => onEngine('PUT', `/${gateway.prefix}catalog/_settings`, { 'index.blocks.write': value });
  await gateway.saveBooks([{ id: 'paused', title: 'Paused', authors: named('Ann Paused') }]);
  injectFault(proxy, writesChildren, async ({ forward, reply }) => {
    await block(true);
    const refusal = await forward();
    await block(null);
    reply(refusal);
  });
  expect(await gateway.admin(mutations.delete, { id: 'paused' })).toEqual({ deleteBook: true });
  expect(await read('paused', 'id')).toBeNull();
  await expectChildrenToMatch(gateway.prefix);
});
