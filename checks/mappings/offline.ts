import { createEngine } from '../../src/index.ts';
import { buildIndicesSchema } from '../../src/indices/schema.ts';
import { inspect } from '../../src/plugin/inspect-indices.ts';

/** It is never sent a request: building a schema needs only the mappings. */
const engine = createEngine({ url: 'http://127.0.0.1:9200' });

export const schemaOf = (inspection) => buildIndicesSchema(inspection, { engine });

/** Inspects indices with no engine. `mappingsOf(index)` gives a `{ mappings }` for each index behind that name. */
export const inspectOffline = (mappingsOf, indices) =>
  inspect({ mappings: async (index) => mappingsOf(index), lists: async () => new Map() }, indices);
