import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { createEngine, defineIndex, field, ManagedIndex } from '../../src/index.ts';
import { dropIndices, onEngine, startGateway, uniquePrefix } from '../support/gateway.ts';
import { commandsOn } from '../writes/commands.ts';
import { numbered, storedDocuments } from '../writes/stored.ts';

const root = uniquePrefix();
let engine;
beforeAll(() => {
  engine = createEngine({ url: inject('engineUrl') });
});
afterAll(async () => {
  await engine.close();
  await dropIndices(root);
});

const indicesOf = async (prefix) => Object.keys(await onEngine('GET', `/${prefix}*/_settings`));

async function expectRefusal(prefix, commands, message) {
  const before = await indicesOf(prefix);
  await expect(startGateway({ prefix })).rejects.toThrow(message);
  for (const args of commands) {
    const { code, stderr } = await commandsOn(prefix).run(args, { input: 'title\nRefused\n' });
    expect({ args, code, stderr }).toEqual({ args, code: 1, stderr: expect.stringMatching(message) });
  }
  expect(await indicesOf(prefix)).toEqual(before);
}

test('refuses a format that is newer than it knows, and touches nothing', async () => {
  const prefix = `${root}newer-`;
  const mappings = { _meta: { owner: 'facetgate-catalog', format: 99 } };
  await onEngine('PUT', `/${prefix}catalog-1`, { mappings });
  await onEngine('PUT', `/${prefix}catalog-2`, { mappings, aliases: { [`${prefix}catalog`]: {} } });
  await expectRefusal(prefix, [['status'], ['reindex'], ['prune'], ['import', '-']], /format 99.*Upgrade/);
});

test('refuses an index of that name that is not its own', async () => {
  const prefix = `${root}foreign-`;
  await onEngine('PUT', `/${prefix}sales`);
  await expectRefusal(prefix, [['reindex'], ['import', '-']], /is not an index of facetgate-sales/);
});

test('says that there is no catalog, and makes none', async () => {
  const prefix = `${root}absent-`;
  const { code, stderr } = await commandsOn(prefix).run(['export']);
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining('There is no catalog') });
  expect(await indicesOf(prefix)).toEqual([]);
});

const manage = (name, format, fields, migrate?) => {
  const definition = defineIndex({
    name: root + name,
    types: { Note: { key: 'id', fields: { id: field.keyword(), ...fields } } },
  });
  return new ManagedIndex(engine, { definition, owner: 'notes', format, key: 'id', migrate });
};

test('makes one index when several processes start at once', async () => {
  await Promise.all(numbered(4, () => manage('raced', 1, {}).ensure()));
  expect(await indicesOf(`${root}raced`)).toEqual([`${root}raced-1`]);
});

test("migrates an older format by a reindex, and keeps the operator's settings", async () => {
  await manage('notes', 1, { body: field.text() }).ensure();
  await onEngine('PUT', `/${root}notes/_doc/a`, { id: 'a', body: 'Old text' });
  await onEngine('PUT', `/${root}notes/_settings`, { refresh_interval: '7s' });
  const next = manage('notes', 2, { text: field.text() }, ({ id, body }, format) => ({
    id,
    text: `${body} of format ${format}`,
  }));
  await expect(next.ensure()).rejects.toThrow(/older format 1.*Reindex/);

  expect(await next.reindex()).toMatchObject({ from: `${root}notes-1`, to: `${root}notes-2`, documents: 1 });
  expect(await next.check()).toBe(true);
  await next.reindex();
  expect((await storedDocuments(`${root}notes`)).map(({ _source }) => _source)).toEqual([
    { id: 'a', text: 'Old text of format 1' },
  ]);
  const { [`${root}notes-3`]: made } = await onEngine('GET', `/${root}notes/_settings`);
  expect(made.settings.index.refresh_interval).toBe('7s');
});

test('keeps the old format serving where a document does not fit the new one', async () => {
  const old = manage('misfit', 1, { body: field.text() });
  await old.ensure();
  await onEngine('PUT', `/${root}misfit/_doc/a`, { id: 'a', body: 'Old text' });
  await expect(manage('misfit', 2, { text: field.text() }).reindex()).rejects.toThrow();
  expect((await old.status()).serving).toMatchObject({ index: `${root}misfit-1`, writesPaused: false });
});

test("moves the operator's own aliases to the new index", async () => {
  const index = manage('aliased', 1, {});
  await index.ensure();
  const filter = { term: { id: 'a' } };
  await onEngine('PUT', `/${root}aliased-1/_alias/${root}reports`, { filter });
  await index.reindex();
  expect(await onEngine('GET', `/_alias/${root}reports`)).toEqual({
    [`${root}aliased-2`]: { aliases: { [`${root}reports`]: { filter } } },
  });
});

test('neither starts afresh nor prunes where only the alias is gone', async () => {
  const index = manage('unaliased', 1, {});
  await index.ensure();
  await onEngine('DELETE', `/${root}unaliased-1/_alias/${root}unaliased`);
  await expect(index.ensure()).rejects.toThrow(/only copy/);
  await expect(index.prune()).rejects.toThrow(/only copy/);
  expect(await indicesOf(`${root}unaliased`)).toEqual([`${root}unaliased-1`]);
});
