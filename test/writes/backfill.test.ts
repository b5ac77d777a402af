import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import {
  backfill,
  count,
  createEngine,
  defineIndex,
  FacetgateError,
  field,
  ManagedIndex,
  scan,
} from '../../src/index.ts';
import { dropIndices, onEngine, uniquePrefix } from '../support/gateway.ts';
import { ndjson } from './commands.ts';
import { numbered } from './stored.ts';

const name = `${uniquePrefix()}notes`;
const fields = { id: field.keyword(), group: field.keyword(), size: field.int(), label: field.keyword() };
const definition = defineIndex({ name, types: { Note: { key: 'id', fields } } });
const { Note } = definition.types;
const groups = { large: 1200, dry: 5, raced: 3, failing: 3 };

let engine;
beforeAll(async () => {
  engine = createEngine({ url: inject('engineUrl') });
  await new ManagedIndex(engine, { definition, owner: 'notes', format: 1, key: 'id' }).ensure();
  const notes = Object.entries(groups).flatMap(([group, size]) =>
    numbered(size, (at) => ({ id: `${group}-${at}`, group, size: at })),
  );
  await onEngine(
    'POST',
    `/${name}/_bulk?refresh=true`,
    ndjson(notes.flatMap((note) => [{ index: { _id: note.id } }, note])),
  );
});
afterAll(async () => {
  await engine.close();
  await dropIndices(name);
});

const inGroup = (eq) => ({ group: { eq } });
const labelled = (group) => count(Note, { ...inGroup(group), label: { exists: true } }, { engine });
const label = (note) => ({ ...note, label: `size ${note.size}` });

test('writes what the function returns, page by page with progress, although that takes it out of the filter', async () => {
  const progress = [];
  const report = await backfill(
    Note,
    { ...inGroup('large'), label: { exists: false } },
    (note) => (note.size % 4 === 0 ? undefined : label(note)),
    {
      engine,
      onProgress: ({ matched }) => progress.push(matched),
    },
  );
  expect(report).toEqual({ matched: 1200, changed: 900, failed: [] });
  expect(progress).toEqual([500, 1000, 1200]);
  expect(await labelled('large')).toBe(900);
});

test('counts in a dry run what would change, and writes nothing', async () => {
  const report = await backfill(Note, inGroup('dry'), (note) => (note.size < 2 ? label(note) : note), {
    engine,
    dryRun: true,
  });
  expect(report).toEqual({ matched: 5, changed: 2, failed: [] });
  await onEngine('POST', `/${name}/_refresh`);
  expect(await labelled('dry')).toBe(0);
});

test('does not overwrite a concurrent change, revive a delete, or touch what has left the filter', async () => {
  const meanwhile = new Map([
    ['raced-0', ['PUT', { id: 'raced-0', group: 'raced', size: 99 }]],
    ['raced-1', ['PUT', { id: 'raced-1', group: 'left' }]],
    ['raced-2', ['DELETE']],
  ]);
  const change = async (note, id) => {
    const [method, body] = meanwhile.get(id) ?? [];
    if (meanwhile.delete(id)) await onEngine(method, `/${name}/_doc/${id}`, body);
    return label(note);
  };
  expect(await backfill(Note, inGroup('raced'), change, { engine })).toEqual({ matched: 3, changed: 1, failed: [] });
  const { value } = await scan(Note, { group: { in: ['raced', 'left'] } }, { engine }).next();
  expect(value.map(({ source }) => source)).toEqual([
    { id: 'raced-0', group: 'raced', size: 99, label: 'size 99' },
    { id: 'raced-1', group: 'left' },
  ]);
});

test('names the documents that failed, and writes the rest', async () => {
  const change = (note) => {
    if (note.size === 0) throw new FacetgateError('BAD_USER_INPUT', 'Not this one.');
    return note.size === 1 ? { ...note, unmapped: true } : label(note);
  };
  const { changed, failed } = await backfill(Note, inGroup('failing'), change, { engine });
  expect(failed.map(({ id }) => id)).toEqual(['failing-0', 'failing-1']);
  expect([changed, await labelled('failing')]).toEqual([1, 1]);
});
