import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { startServing } from '../support/command.ts';
import { clientOf, secret, startGateway } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { commandsOn } from '../writes/commands.ts';
import { injectFault, isBulk, writesChildren } from '../writes/faults.ts';
import { expectChildrenToMatch, idsWhere, mutations, named, storedCatalog, writtenBy } from '../writes/stored.ts';

let proxy;
let gateway;
beforeAll(async () => {
  proxy = await startProxy(inject('engineUrl'));
  gateway = await startGateway({ shards: 2 });
  const ids = ['shrunk', 'deleted', 'resaved', 'sound'];
  await gateway.saveBooks(ids.map((id) => ({ id, title: 'Old', authors: named('Old One', 'Old Two') })));
});
afterAll(async () => {
  await gateway.close();
  await proxy.close();
});

test('leaves books whole when a gateway dies before their children, and repair mends those', async () => {
  const env = { FACETGATE_JWT_SECRET: secret };
  const dying = await startServing(['serve', '--prefix', gateway.prefix, '--url', proxy.url], { env });
  const save = (id) => [mutations.save, { input: { id, title: 'New', authors: named('New One') } }];
  const writes = [save('created'), save('shrunk'), save('resaved'), [mutations.delete, { id: 'deleted' }]];
  const held = injectFault(proxy, writesChildren, () => undefined, writes.length);
  const answers = Promise.allSettled(writes.map((write) => clientOf(dying.url).admin(...write)));
  try {
    await expect.poll(() => held.hits, { timeout: 20_000 }).toBe(writes.length);
  } finally {
    await dying.stop('SIGKILL');
  }
  expect((await answers).map(({ status }) => status)).not.toContain('fulfilled');

  await gateway.service.catalog.indices.catalog.refresh();
  const { book } = await gateway.data('{ book(id: "shrunk") { title authors { nodes { name } } } }');
  expect(book).toEqual({ title: 'New', authors: { nodes: named('New One') } });
  expect(await gateway.data('{ authors(where: { name: { eq: "Old Two" } }) { nodes { id } } }')).toEqual({
    authors: { nodes: expect.not.arrayContaining([{ id: 'deleted~2' }]) },
  });

  // The next save of a book mends it too.
  await gateway.admin(...save('resaved'));
  expect((await storedCatalog(gateway.prefix)).children.filter((child) => child.startsWith('resaved'))).toEqual([
    'resaved 1 New One',
  ]);

  const commands = commandsOn(gateway.prefix);
  expect(await commands.json(['repair'])).toEqual({
    resumed: [],
    booksChecked: 4,
    booksMended: 2,
    strayAuthorsRemoved: 2,
  });
  await expectChildrenToMatch(gateway.prefix);
  expect(await idsWhere(gateway, writtenBy('New One'))).toEqual(['created', 'resaved', 'shrunk']);

  const again = injectFault(proxy, isBulk, ({ response }) => response.destroy());
  expect(await commands.json(['repair'], { url: proxy.url })).toMatchObject({ booksMended: 0, strayAuthorsRemoved: 0 });
  expect(again.hits).toBe(0);
});
