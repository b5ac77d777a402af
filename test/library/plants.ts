import SchemaBuilder from '@pothos/core';
import { inject } from 'vitest';
import FacetgatePlugin, { createEngine, defineIndex, field, ManagedIndex, writeBulk } from '../../src/index.ts';
import { dropIndices, uniquePrefix } from '../support/gateway.ts';

export const plants = [
  {
    id: 'fern',
    name: 'Royal Fern',
    family: 'Osmundaceae',
    height: 150,
    companion: 'rose',
    savedAt: '2024-03-01T10:00:00Z',
    stock: [{ shop: 'north', pots: 2 }],
  },
  { id: 'rose', name: 'Dog Rose', family: 'Rosaceae', height: 300, companion: 'rare', stock: [] },
  { id: 'thorn', name: 'Hawthorn', family: 'Rosaceae', height: 900 },
  { id: 'rare', name: 'Rare Rose', family: 'Rosaceae', height: 40, club: 'collectors' },
];

/** A declared index of `plants`, made with the library alone. The last plant is for the group `collectors`. */
export async function openPlants() {
  const prefix = uniquePrefix();
  const engine = createEngine({ url: inject('engineUrl') });
  const definition = defineIndex({
    name: `${prefix}plants`,
    types: {
      Plant: {
        key: 'id',
        access: ({ groups, scopes }) =>
          scopes.includes('admin') || { or: [{ club: { exists: false } }, { club: { in: groups } }] },
        fields: {
          id: field.keyword({ required: true }),
          name: field.text({ required: true, exact: true }),
          family: field.keyword(),
          height: field.int(),
          companion: field.keyword({ hidden: true }),
          club: field.keyword({ hidden: true }),
          savedAt: field.dateTime(),
          stock: field.nested('Stock', { shop: field.keyword(), pots: field.int() }),
        },
      },
    },
  });
  const index = new ManagedIndex(engine, { definition, owner: 'plants', format: 1, key: 'id' });
  await index.ensure();
  const write = async (sources) => {
    const writes = sources.map((source) => ({ action: 'index', index: definition.name, id: source.id, source }));
    for (const { error } of await writeBulk(engine, writes, { refresh: true })) if (error) throw error;
  };
  await write(plants);
  return {
    engine,
    index,
    write,
    name: definition.name,
    Plant: definition.types.Plant,
    newBuilder: ({ plugins = [], facetgate = {}, ...options } = {}) =>
      new SchemaBuilder({ plugins: [...plugins, FacetgatePlugin], facetgate: { engine, ...facetgate }, ...options }),
    async close() {
      await engine.close();
      await dropIndices(prefix);
    },
  };
}
