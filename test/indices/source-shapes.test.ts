import { beforeAll, expect, test } from 'vitest';
import { idsOf, integer, keyword, namesIn, text, useIndices } from './support.ts';

const indices = useIndices();
let gateway;
let index;

beforeAll(async () => {
  index = await indices.create(
    'things',
    {
      '@timestamp': { type: 'date', format: 'dd/MM/yyyy HH:mm||epoch_second' },
      id: keyword,
      num_reviews: integer,
      numReviews: integer,
      'not-a.name': keyword,
      and: keyword,
      tags: keyword,
      late: keyword,
      big: { type: 'long' },
      at: { type: 'geo_point' },
      blob: { type: 'object', enabled: false },
      span: { type: 'integer_range' },
      title: { ...text, fields: { exact: { ...keyword, ignore_above: 40 } } },
      unindexed: { ...keyword, index: false },
      uncounted: { ...keyword, doc_values: false },
    },
    [
      {
        '@timestamp': '03/04/2021 23:30',
        id: 77,
        num_reviews: '1',
        numReviews: 2,
        'not-a.name': 'dotted',
        and: 'so on',
        tags: ['a', 'b'],
        late: 'one',
        big: 9_007_199_254_740_993n,
        at: [2.5, 48.5],
        blob: { deep: [1, { huge: 9_007_199_254_740_993n }] },
        span: { gte: 1, lt: 5 },
        title: '3F2504E0-4F89-11D3-9A0C-0305E82C3301',
      },
      { '@timestamp': 1_617_580_800, tags: 'lone', big: 9_007_199_254_740_992n, at: '48.5,2.5', late: null },
      { big: 9_223_372_036_854_775_807n },
      { big: -9_223_372_036_854_775_808n },
      { big: 12 },
      {},
    ],
  );
  gateway = await indices.serve({ [index]: { type: 'Thing' } });
});

const idsWhere = async (where) =>
  idsOf((await gateway.data(`{ things(where: ${where}) { nodes { id } } }`)).things).sort();

test('gives legal names, lets the exact spelling win a clash, and says what was renamed', async () => {
  const clashing = namesIn(gateway, 'Thing').find((name) => name.startsWith('numReviews_'));
  const { thing } = await gateway.data(
    `{ thing(id: "0") { id sourceId numReviews other: ${clashing} notA { name } } }`,
  );
  expect(thing).toEqual({ id: '0', sourceId: '77', numReviews: 2, other: 1, notA: { name: 'dotted' } });
  expect(await idsWhere(`{ ${clashing}: { eq: 1 }, notA: { name: { eq: "dotted" } } }`)).toEqual(['0']);
  expect(gateway.service.inspection.notes).toContain(
    `${index}: \`num_reviews\` is named \`${clashing}\`, since \`numReviews\` is taken.`,
  );
});

test('filters on a field whose name is an operator', async () => {
  const name = namesIn(gateway, 'Thing').find((name) => name.startsWith('and'));
  expect(await idsWhere(`{ and: [{ ${name}: { eq: "so on" } }] }`)).toEqual(['0']);
});

test('serves a list where a document holds one, and wraps a lone value', async () => {
  const data = await gateway.data(
    '{ a: thing(id: "0") { tags } b: thing(id: "1") { tags } c: thing(id: "5") { tags } }',
  );
  expect(data).toEqual({ a: { tags: ['a', 'b'] }, b: { tags: ['lone'] }, c: { tags: [] } });
});

test('fails only the field where several values came for one, and names the setting', async () => {
  const other = await indices.create('surprise', { late: keyword, name: keyword }, [{ late: 'one' }]);
  const served = await indices.serve({ [other]: { type: 'Thing' } });
  await indices.load(other, [{ _id: 'new', late: ['one', 'two'], name: 'kept' }]);
  const { data, errors } = await served.request('{ thing(id: "new") { late name } }');
  expect(data.thing).toEqual({ late: null, name: 'kept' });
  expect(errors[0].message).toContain("fields: { 'late': { list: true } }");
});

test('finds a list in a field that only late documents have', async () => {
  const documents = [...Array(520).fill({ name: 'early' }), { rare: ['a', 'b'] }];
  const other = await indices.create('long', { name: keyword, rare: keyword }, documents);
  const served = await indices.serve({ [other]: { type: 'Thing' } });
  expect(await served.data('{ thing(id: "520") { rare } }')).toEqual({ thing: { rare: ['a', 'b'] } });
});

test('gives dates in ISO 8601 and points as lat and lon, however they were sent', async () => {
  const { things } = await gateway.data('{ things(first: 2) { nodes { timestamp late at { lat lon } } } }');
  expect(things.nodes).toEqual([
    { timestamp: '2021-04-03T23:30:00.000Z', late: 'one', at: { lat: 48.5, lon: 2.5 } },
    { timestamp: '2021-04-05T00:00:00.000Z', late: null, at: { lat: 48.5, lon: 2.5 } },
  ]);
});

test('filters a date that has its own format by a whole day', async () => {
  expect(await idsWhere('{ timestamp: { lte: "2021-04-03" } }')).toEqual(['0']);
});

test('serves what has no type in GraphQL as JSON', async () => {
  expect((await gateway.data('{ thing(id: "0") { blob span } }')).thing).toEqual({
    blob: { deep: [1, { huge: '9007199254740993' }] },
    span: { gte: 1, lt: 5 },
  });
});

test('finds an exact value through a keyword twin of any name', async () => {
  expect(await idsWhere('{ title: { eq: "3F2504E0-4F89-11D3-9A0C-0305E82C3301" } }')).toEqual(['0']);
});

test('refuses to look for a value that is longer than the keyword twin keeps', async () => {
  const { codes, errors } = await gateway.request(
    `{ things(where: { title: { eq: "${'x'.repeat(41)}" } }) { totalCount } }`,
  );
  expect(codes).toEqual(['BAD_USER_INPUT']);
  expect(errors[0].message).toContain('longer than 40');
});

test('offers no filter without an index, and no order or facet without doc values', () => {
  const offered = (type) => namesIn(gateway, type).filter((name) => /^un/i.test(name));
  expect(['ThingWhere', 'ThingSortField', 'ThingFacets'].map(offered)).toEqual([
    ['uncounted'],
    ['UNINDEXED'],
    ['unindexed'],
  ]);
});

test('tells 64-bit neighbours apart, in a literal and in a variable', async () => {
  expect(await idsWhere('{ big: { eq: 9007199254740993 } }')).toEqual(['0']);
  const query = 'query ($big: Long) { things(where: { big: { eq: $big } }) { nodes { id } } }';
  expect(idsOf((await gateway.data(query, { big: '9007199254740992' })).things)).toEqual(['1']);
});

test.each(['ASC', 'DESC'])(
  'pages %s through 64-bit values one by one, as numbers where that is exact',
  async (direction) => {
    const query = `query ($after: String) {
    things(orderBy: { field: BIG, direction: ${direction} }, first: 1, after: $after) { nodes { big } pageInfo { endCursor } }
  }`;
    const seen = [];
    for (let after; after !== null && seen.length < 10; ) {
      const { things } = await gateway.data(query, { after });
      seen.push(...things.nodes.map(({ big }) => big));
      after = things.pageInfo.endCursor;
    }
    const ascending = ['-9223372036854775808', 12, '9007199254740992', '9007199254740993', '9223372036854775807'];
    expect(seen.filter((big) => big !== null)).toEqual(direction === 'ASC' ? ascending : ascending.toReversed());
    expect(seen).toHaveLength(6);
  },
);

test('ticks a 64-bit facet value exactly', async () => {
  const { things } = await gateway.data(
    '{ things(refine: { big: { eq: "9007199254740993" } }) { facets { big { buckets { value selected } } } } }',
  );
  expect(things.facets.big.buckets.filter(({ selected }) => selected)).toEqual([
    { value: '9007199254740993', selected: true },
  ]);
});

test('serves an index that has no fields and no documents', async () => {
  const served = await indices.serve({ [await indices.create('empty', {})]: { type: 'News' } });
  expect(await served.data('{ news(id: "1") { id } newsList { totalCount nodes { id } } }')).toEqual({
    news: null,
    newsList: { totalCount: 0, nodes: [] },
  });
});
