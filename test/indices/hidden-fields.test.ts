import { printSchema } from 'graphql';
import { beforeAll, describe, expect, test } from 'vitest';
import { inspectOffline, schemaOf } from '../../checks/mappings/offline.ts';
import { idsOf, keyword, text, useIndices } from './support.ts';

const indices = useIndices();
let index;

beforeAll(async () => {
  const words = { ...text, fields: { raw: keyword } };
  const hush = { secret: 'swordfish', secret_group: { inner: 'swordfish' } };
  index = await indices.create(
    'staff',
    {
      name: { ...words, copy_to: 'secret_copy' },
      secret: { ...words, copy_to: 'secret_copy' },
      secret_copy: text,
      secret_alias: { type: 'alias', path: 'secret' },
      secret_copy_alias: { type: 'alias', path: 'secret_copy' },
      secret_group: { properties: { inner: words } },
      home: { properties: { city: words, secret: words } },
      jobs: { type: 'nested', properties: { title: words, secret: words } },
    },
    [
      {
        name: 'Ann',
        ...hush,
        home: { city: 'Oslo', secret: 'swordfish' },
        jobs: { title: 'Cook', secret: 'swordfish' },
      },
      { name: 'Bob', ...hush },
    ],
  );
});

const hidden = { hidden: true };

describe.each([
  ['hidden', { fields: { secret: hidden, secret_group: hidden, 'home.secret': hidden, 'jobs.secret': hidden } }],
  ['left out of `only`', { only: ['name', 'home.city', 'jobs.title'] }],
])('fields that are %s', (_, settings) => {
  let gateway;
  beforeAll(async () => {
    gateway = await indices.serve({ [index]: { type: 'Worker', ...settings } });
  });
  const search = 'query ($search: WorkerSearch) { workers(search: $search) { nodes { id } didYouMean } }';

  test('are nowhere in the schema or the notes, and nor are their aliases and copies', () => {
    expect(printSchema(gateway.service.schema) + gateway.service.inspection.notes).not.toMatch(/secret/i);
  });

  test('leave the other fields as they are', async () => {
    const data = await gateway.data(
      '{ workers(search: { text: "cook" }) { nodes { name home { city } jobs { title } } } }',
    );
    expect(data.workers.nodes).toEqual([{ name: 'Ann', home: { city: 'Oslo' }, jobs: [{ title: 'Cook' }] }]);
  });

  test.each(['ANY_WORD', 'ALL_WORDS', 'PHRASE', 'PHRASE_PREFIX', 'AS_YOU_TYPE', 'SIMPLE', 'LUCENE'])(
    'are not searched in the mode %s',
    async (mode) => {
      expect(idsOf((await gateway.data(search, { search: { text: 'swordfish', mode } })).workers)).toEqual([]);
    },
  );

  test.each([
    'secret:swordfish',
    'secret.raw:swordfish',
    'home.secret:swordfish',
    'jobs.secret:swordfish',
    'secretAlias:swordfish',
    'secret_copy:swordfish',
    '_exists_:secret',
    'sec*:swordfish',
    'home.\\*:swordfish',
    '*:swordfish',
    'name:(secret:swordfish)',
  ])('are not reached by the Lucene query %s', async (query) => {
    const { data, codes } = await gateway.request(search, { search: { text: query, mode: 'LUCENE' } });
    expect(data.workers?.nodes ?? []).toEqual([]);
    expect(codes.filter((code) => code !== 'BAD_USER_INPUT')).toEqual([]);
  });

  test('give no spelling suggestion and make no documents similar', async () => {
    expect((await gateway.data(search, { search: { text: 'swordfisk' } })).workers.didYouMean).toBeNull();
    expect(await gateway.data('{ worker(id: "0") { similar { id } } }')).toEqual({ worker: { similar: [] } });
  });

  test("stay out of an administrator's explanations", async () => {
    const data = await gateway.admin(`{ admin {
      explain(id: "0", search: { text: "ann swordfish" }) { matched scoring }
      validate(search: { text: "ann" }) { request }
    } }`);
    expect(data.admin.explain.matched).toBe(true);
    expect(JSON.stringify(data)).not.toContain('secret');
  });
});

test.each([{ key: 'secret' }, { orderBy: [{ field: 'secret_alias' }] }])(
  'a hidden field cannot be put into cursors by %j',
  (settings) =>
    expect(indices.serve({ [index]: { fields: { secret: hidden }, ...settings } })).rejects.toThrow('is hidden'),
);

test('a runtime field is hidden with what its script reads, directly or not', async () => {
  const reading = (path) => ({ ...keyword, script: { source: `emit(doc['${path}'].value)` } });
  const mappings = {
    properties: { name: keyword, pay: keyword, wage: { type: 'alias', path: 'pay' } },
    runtime: { first: reading('second'), second: reading('wage'), third: reading('pay'), shown: reading('name') },
  };
  const schema = await schemaOf(await inspectOffline(() => [{ mappings }], { docs: { fields: { pay: hidden } } }));
  expect(Object.keys(schema.getType('Doc').getFields())).toEqual(['id', 'name', 'shown']);
});
