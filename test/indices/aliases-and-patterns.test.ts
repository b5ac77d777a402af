import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { onEngine } from '../support/gateway.ts';
import { hasDataStreams, idsOf, integer, keyword, namesIn, text, useIndices } from './support.ts';

const indices = useIndices();
const { prefix } = indices;
const nested = (properties) => ({ type: 'nested', properties });

beforeAll(async () => {
  const aliases = { [`${prefix}both`]: {}, [`${prefix}public`]: { filter: { term: { open: true } } } };
  const shared = { open: { type: 'boolean' }, tag: keyword, body: text };
  await indices.create(
    'logs-1',
    {
      ...shared,
      status: integer,
      code: integer,
      host: keyword,
      label: keyword,
      day: { type: 'date', format: 'dd/MM/yyyy' },
    },
    [
      { _id: 'a', open: true, tag: 'x', body: 'red shirt', status: 200, code: 1, host: 'one', day: '02/01/2020' },
      { _id: 'secret', open: false, tag: 'classified', body: 'red shirt', label: 'Old Label' },
      { _id: 'twice', open: false },
    ],
    { aliases },
  );
  await indices.create(
    'logs-2',
    {
      ...shared,
      status: keyword,
      code: { type: 'long' },
      host: { properties: { name: keyword } },
      label: { ...text, fields: { keyword } },
      day: { type: 'date' },
      note: text,
      at: { type: 'geo_point' },
      spans: nested({ name: keyword, words: text }),
    },
    [
      {
        _id: 'b',
        open: true,
        tag: 'x',
        status: 'OK',
        code: 2 ** 40,
        host: { name: 'two' },
        day: '2020-03-04',
        note: 'fresh',
        at: '1,1',
        spans: [{ name: 'db', words: 'slow query' }],
      },
      { _id: 'twice', open: false },
    ],
    { aliases },
  );
});

describe.each([
  ['an alias over two indices', 'both'],
  ['a pattern', 'logs-*'],
])('%s', (_, name) => {
  let gateway;
  beforeAll(async () => {
    gateway = await indices.serve({ [prefix + name]: { type: 'Log' } });
  });
  const idsFor = async (args) => idsOf((await gateway.data(`{ logs(${args}) { nodes { id } } }`)).logs);

  test('finds a document of either index by id', async () => {
    expect(await gateway.data('{ a: log(id: "a") { code day note } b: log(id: "b") { code day note } }')).toEqual({
      a: { code: 1, day: '2020-01-02T00:00:00.000Z', note: null },
      b: { code: 2 ** 40, day: '2020-03-04T00:00:00.000Z', note: 'fresh' },
    });
  });

  test('calls an id that both indices have a conflict', async () => {
    const { data, codes } = await gateway.request('{ twice: log(id: "twice") { id } a: log(id: "a") { id } }');
    expect([data, codes]).toEqual([{ twice: null, a: { id: 'a' } }, ['CONFLICT']]);
  });

  test('serves fields whose types conflict as JSON, and reports them', async () => {
    expect(await gateway.data('{ a: log(id: "a") { status host } b: log(id: "b") { status host } }')).toEqual({
      a: { status: 200, host: 'one' },
      b: { status: 'OK', host: { name: 'two' } },
    });
    expect(namesIn(gateway, 'LogWhere')).not.toContain('status');
    expect(gateway.service.inspection.notes).toEqual([
      expect.stringContaining('`host` is keyword in one index and object in another'),
      expect.stringContaining('`label` is mapped differently'),
      expect.stringContaining('`status` is integer in one index and keyword in another'),
    ]);
  });

  test.each([
    ['a long that the narrower index cannot hold', `where: { code: { eq: ${2 ** 40} } }`, ['b']],
    ['a bound that the narrower index cannot hold', `where: { code: { lt: ${2 ** 40} } }`, ['a']],
    ['a list that the narrower index can hold in part', `where: { code: { in: [1, ${2 ** 40}] } }`, ['a', 'b']],
    ['dates of two formats', 'where: { day: { gte: "2020-01-02" } }', ['a', 'b']],
    ['a point that one index lacks', 'where: { at: { near: { center: { lat: 1, lon: 1 }, meters: 9 } } }', ['b']],
    ['nested documents that one index lacks', 'where: { spans: { some: { name: { eq: "db" } } } }', ['b']],
    ['text that one index lacks', 'search: { text: "fresh slow" }', ['b']],
  ])('filters by %s', async (_, args, ids) => {
    expect((await idsFor(args)).sort()).toEqual(ids);
  });

  test('counts facets over both, also of fields that one lacks', async () => {
    const { logs } = await gateway.data(`{ logs { facets {
      code { buckets { value count } } day { min max }
      spans { name { buckets { value count } values { nodes { value count } } missingCount } }
    } } }`);
    const db = [{ value: 'db', count: 1 }];
    expect(logs.facets).toEqual({
      code: { buckets: [1, 2 ** 40].map((value) => ({ value, count: 1 })) },
      day: { min: '2020-01-02T00:00:00.000Z', max: '2020-03-04T00:00:00.000Z' },
      spans: { name: { buckets: db, values: { nodes: db }, missingCount: 4 } },
    });
  });
});

test('a filtered alias hides its other documents from lookups, hits, facets and suggestions', async () => {
  const gateway = await indices.serve({ [`${prefix}public`]: { type: 'Log' } });
  const data = await gateway.data(`{
    secret: log(id: "secret") { id }
    log(id: "a") { similar { id } }
    logs { totalCount facets { tag { buckets { value } values { nodes { value } } } } }
  }`);
  const tag = { buckets: [{ value: 'x' }], values: { nodes: [{ value: 'x' }] } };
  expect(data).toEqual({ secret: null, log: { similar: [] }, logs: { totalCount: 2, facets: { tag } } });
});

test('serves several indices in one schema, each named in the singular', async () => {
  const gateway = await indices.serve({
    [`${prefix}logs-1`]: { type: 'Old' },
    [await indices.create('products', {})]: {},
  });
  const [, { name, many }] = gateway.service.inspection.types;
  expect(name).toMatch(/^Test\w+Product$/);
  expect(await gateway.data(`{ olds { totalCount } other: ${many} { totalCount } }`)).toEqual({
    olds: { totalCount: 3 },
    other: { totalCount: 0 },
  });
});

test.each(['logs-3', 'pubilc'])('suggests a near name for the missing index %s', async (name) => {
  const near = name === 'pubilc' ? 'public' : 'logs-1';
  await expect(indices.serve({ [prefix + name]: {} })).rejects.toThrow(
    `There is no index, alias or data stream \`${prefix}${name}\`. Did you mean \`${prefix}${near}\`?`,
  );
});

test('refuses a pattern that matches nothing', async () => {
  await expect(indices.serve({ [`${prefix}none-*`]: {} })).rejects.toThrow('There is no index');
});

if (await hasDataStreams()) {
  test('serves a data stream across a rollover that adds a field', async () => {
    const stream = `${prefix}stream`;
    await onEngine('PUT', `/_index_template/${stream}`, { index_patterns: [stream], data_stream: {} });
    onTestFinished(async () => {
      await onEngine('DELETE', `/_data_stream/${stream}`);
      await onEngine('DELETE', `/_index_template/${stream}`);
    });
    await onEngine('PUT', `/${stream}/_create/old?refresh`, { '@timestamp': '2020-01-01', level: 'info' });
    await onEngine('POST', `/${stream}/_rollover`);
    await onEngine('PUT', `/${stream}/_create/new?refresh`, { '@timestamp': '2020-01-02', level: 'warn', took: 5 });
    const gateway = await indices.serve({ [stream]: { type: 'Event' } });
    expect(
      await gateway.data('{ event(id: "old") { level } events(orderBy: { field: TOOK }) { nodes { id took } } }'),
    ).toEqual({
      event: { level: 'info' },
      events: {
        nodes: [
          { id: 'new', took: 5 },
          { id: 'old', took: null },
        ],
      },
    });
  });
}
