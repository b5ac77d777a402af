import SchemaBuilder from '@pothos/core';
import RelayPlugin from '@pothos/plugin-relay';
import { graphql, validateSchema } from 'graphql';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { inspectIndices } from '../../src/index.ts';
import { openPlants } from './plants.ts';

let shop;
beforeAll(async () => {
  shop = await openPlants();
});
afterAll(() => shop.close());

async function dataOf(schema, source) {
  expect(validateSchema(schema)).toEqual([]);
  const { data, errors } = await graphql({ schema, source, contextValue: {} });
  expect(errors).toBeUndefined();
  return data;
}

const addPlants = (builder) => builder.queryField('plants', (t) => t.search({ type: shop.Plant }));

function addRelayConnection(builder) {
  const Shop = builder.node(builder.objectRef('Shop'), {
    id: { resolve: ({ name }) => name },
    loadOne: (name) => ({ name }),
    fields: (t) => ({ name: t.exposeString('name') }),
  });
  const pageInfo = { hasNextPage: false, hasPreviousPage: false, startCursor: 'a', endCursor: 'a' };
  builder.queryField('shops', (t) =>
    t.connection({ type: Shop, resolve: () => ({ edges: [{ cursor: 'a', node: { name: 'north' } }], pageInfo }) }),
  );
}

function addDateTime(builder) {
  builder.scalarType('DateTime', { serialize: (value) => `own ${new Date(value).getTime()}` });
  builder.queryField('opened', (t) => t.field({ type: 'DateTime', resolve: () => new Date(0) }));
}

describe.each([
  ['before', (own) => [own, addPlants]],
  ['after', (own) => [addPlants, own]],
])("with the builder's own types declared %s the search field", (_, inOrder) => {
  function schemaWith(own, plugins = []) {
    const builder = shop.newBuilder({ plugins });
    builder.queryType({});
    for (const add of inOrder(own)) add(builder);
    return builder.toSchema();
  }

  test("the relay plugin's connections and the search fields share one PageInfo", async () => {
    const data = await dataOf(
      schemaWith(addRelayConnection, [RelayPlugin]),
      `{
        shops { edges { node { name } } pageInfo { ...Page } }
        plants(first: 1) { edges { node { name } } pageInfo { ...Page } }
        node(id: "${btoa('Shop:south')}") { ... on Shop { name } }
      }
      fragment Page on PageInfo { hasNextPage endCursor }`,
    );
    expect(data).toEqual({
      shops: { edges: [{ node: { name: 'north' } }], pageInfo: { hasNextPage: false, endCursor: 'a' } },
      plants: {
        edges: [{ node: { name: 'Royal Fern' } }],
        pageInfo: { hasNextPage: true, endCursor: expect.any(String) },
      },
      node: { name: 'south' },
    });
  });

  test('its DateTime serves the dates of documents', async () => {
    const data = await dataOf(
      schemaWith(addDateTime),
      '{ opened plants(where: { savedAt: { gte: "2024-03-01" } }) { nodes { savedAt } } }',
    );
    expect(data).toEqual({
      opened: 'own 0',
      plants: { nodes: [{ savedAt: `own ${Date.parse('2024-03-01T10:00:00Z')}` }] },
    });
  });
});

test('a builder with the relay plugin and no connection of its own pages too', async () => {
  const builder = shop.newBuilder({ plugins: [RelayPlugin] });
  builder.queryType({});
  addPlants(builder);
  const { plants } = await dataOf(builder.toSchema(), '{ plants(first: 3) { pageInfo { hasNextPage } } }');
  expect(plants.pageInfo.hasNextPage).toBe(false);
});

test('a document type may be described after a field has used it', async () => {
  const builder = shop.newBuilder();
  builder.queryType({ fields: (t) => ({ plant: t.document({ type: shop.Plant }) }) });
  builder.documentType(shop.Plant, {
    description: 'Something green.',
    fields: (t) => ({ meters: t.float({ resolve: ({ source }) => source.height / 100 }) }),
  });
  const data = await dataOf(
    builder.toSchema(),
    '{ plant(id: "rose") { meters } __type(name: "Plant") { description } }',
  );
  expect(data).toEqual({ plant: { meters: 3 }, __type: { description: 'Something green.' } });
});

test("a builder's defaults for null do not change the generated types", async () => {
  const fieldsOf = (options) => {
    const builder = shop.newBuilder(options);
    builder.queryType({});
    addPlants(builder);
    const types = Object.values(builder.toSchema().getTypeMap());
    const fields = types.flatMap((type) => Object.values(type.getFields?.() ?? {}));
    return fields.flatMap((field) => [field, ...(field.args ?? [])]).map(({ name, type }) => `${name}: ${type}`);
  };
  expect(fieldsOf({ defaultFieldNullability: false, defaultInputFieldRequiredness: true })).toEqual(fieldsOf({}));
});

test('a type that is read from a live mapping fits into the builder', async () => {
  const { types } = await inspectIndices(shop.engine, { [shop.name]: { type: 'Green', only: ['name', 'height'] } });
  const builder = shop.newBuilder();
  builder.queryType({ fields: (t) => ({ greens: t.search({ type: types[0] }) }) });
  addPlants(builder);
  const data = await dataOf(
    builder.toSchema(),
    '{ greens(where: { height: { gt: 500 } }) { nodes { name } } plants { totalCount } }',
  );
  expect(data).toEqual({ greens: { nodes: [{ name: 'Hawthorn' }] }, plants: { totalCount: 3 } });
});

test('a builder without the plugin is told what to add', () => {
  expect(() => new SchemaBuilder({}).documentType(shop.Plant)).toThrow('plugins: [FacetgatePlugin]');
});
