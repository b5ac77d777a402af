import SchemaBuilder from '@pothos/core';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import FacetgatePlugin, { createEngine, createServer, defineIndex, field, writeBulk } from '../../src/index.ts';
import { clientOf, dropIndices, onEngine, secret, uniquePrefix } from '../support/gateway.ts';

const prefix = uniquePrefix();
const engine = createEngine({ url: inject('engineUrl') });
const fields = {
  id: field.keyword({ required: true }),
  name: field.text({ exact: true }),
  nickname: field.keyword({ mapping: { copy_to: 'alias' } }),
  alias: field.keyword(),
  seeds: field.long(),
  height: field.float(),
  hardy: field.boolean(),
  sown: field.date(),
  seen: field.dateTime(),
};
const { name, body, types } = defineIndex({
  name: `${prefix}plants`,
  settings: { number_of_shards: 3 },
  types: { Plant: { key: 'id', idPrefix: 'plant-', routedById: true, docValues: true, fields } },
});
const fern = { id: 'fern', name: 'Royal Fern', height: 1.1, hardy: false, sown: '1969-02-03' };

let server;
let client;
beforeAll(async () => {
  await onEngine('PUT', `/${name}`, body);
  const sources = [
    { ...fern, nickname: 'Ferny', seeds: 2n ** 63n - 1n, seen: '2024-03-01T12:00:00+02:00' },
    { id: 'bare' },
  ];
  const writes = sources.map((source) => ({ action: 'index', index: name, id: `plant-${source.id}`, source }));
  for (const { error } of await writeBulk(engine, writes, { refresh: true })) if (error) throw error;
  const builder = new SchemaBuilder({ plugins: [FacetgatePlugin], facetgate: { engine } });
  builder.queryType({
    fields: (t) => ({ plant: t.document({ type: types.Plant }), plants: t.search({ type: types.Plant }) }),
  });
  server = createServer({ schema: builder.toSchema(), auth: { secret } });
  client = clientOf(await server.listen({ port: 0 }));
});
afterAll(async () => {
  await server.close();
  await engine.close();
  await dropIndices(prefix);
});

test('reads a value of each kind from doc values, exactly, and null where there is none', async () => {
  const { data, roundTrips } = await client.traced(`{
    plant(id: "fern") { id name height hardy sown seeds seen }
    plants(first: 1) { nodes { id name hardy seeds } }
  }`);
  expect(data.plant).toEqual({ ...fern, seeds: '9223372036854775807', seen: '2024-03-01T10:00:00.000Z' });
  expect(data.plants.nodes).toEqual([{ id: 'bare', name: null, hardy: null, seeds: null }]);
  expect(JSON.stringify(roundTrips)).not.toContain('_source');
});

test('does not give a field the values that were copied into it', async () => {
  expect(await client.data('{ plant(id: "fern") { nickname alias } }')).toEqual({
    plant: { nickname: 'Ferny', alias: null },
  });
});
