import fc from 'fast-check';
import { buildSchema, getNamedType, printSchema, validateSchema } from 'graphql';
import { expect, test } from 'vitest';
import { inspectOffline, schemaOf } from '../../checks/mappings/offline.ts';

const awkward =
  `id _id ID sourceId source_id and or not similar matching where Where edge connection facets bucket nodes
  search boost order_by sort_field highlights matches list_filter string_facet string_bucket number_field relevance
  a A a_b aB a-b AB @a a@ _a __a __typename __proto__ constructor toString valueOf hasOwnProperty then 1 1a 2_b true null
  é e 名前 имя 😀 $ - _ field fields type properties question answers`.split(/\s+/);
const types = `keyword text long integer float boolean date date_nanos ip geo_point scaled_float wildcard
  constant_keyword flattened dense_vector date_range some_future_type object nested`.split(/\s+/);

const name = fc.constantFrom(...awkward, 'two words', 'a"b', 'a`b');
const leaf = fc.record(
  {
    type: fc.constantFrom(...types),
    index: fc.boolean(),
    doc_values: fc.boolean(),
    fields: fc.constantFrom({ raw: { type: 'keyword' } }, { words: { type: 'text' } }),
  },
  { requiredKeys: ['type'] },
);
const fieldsOf = (field, maxLength) =>
  fc.array(fc.tuple(name, field), { maxLength, size: 'max' }).map((entries) => Object.fromEntries(entries));
const propertiesTo = (depth) => {
  const group = () => fc.record({ type: fc.constantFrom('object', 'nested'), properties: propertiesTo(depth - 1) });
  return fieldsOf(depth > 0 ? fc.oneof(leaf, leaf, group()) : leaf, 3 + 3 * depth);
};
const join = fc
  .uniqueArray(name, { minLength: 3, maxLength: 3 })
  .map(([top, middle, bottom]) => ({ link: { type: 'join', relations: { [top]: middle, [middle]: [bottom] } } }));
const mapping = fc
  .tuple(propertiesTo(2), fc.oneof(fc.constant({}), fc.constant({}), join))
  .map(([properties, link]) => ({ mappings: { properties: { ...properties, ...link } } }));
const indexName = fc.constantFrom(
  ...'docs doc doc-where doc_a query strings news 2024 logs-* .hidden 索引 page_info admin stats dates'.split(' '),
);
const indices = fc.dictionary(indexName, mapping, { minKeys: 1, maxKeys: 2 });

const settingsFor = (mappings) => Object.fromEntries(Object.keys(mappings).map((index) => [index, {}]));
const inspectAll = (mappings) => inspectOffline((index) => [mappings[index]], settingsFor(mappings));

function mappedPaths(properties, prefix = '') {
  return Object.entries(properties).flatMap(([key, { type, properties: inner = {} }]) => {
    if (Object.keys(inner).length > 0) return mappedPaths(inner, `${prefix}${key}.`);
    return type === 'join' ? [] : [prefix + key];
  });
}

/** For each path in the index, how a client selects it and what it gets. */
function served(type, names = '') {
  return Object.values(type.getFields()).flatMap(({ name, description, type: output }) => {
    const [, kind, path] = /^The (\w+ field|object|nested documents) `(.*)` in the index/.exec(description) ?? [];
    if (!kind) return [];
    return kind.endsWith('field')
      ? [[path, `${names}${name}: ${output}`]]
      : served(getNamedType(output), `${names}${name}.`);
  });
}

const reversed = (value) =>
  typeof value === 'object' && !Array.isArray(value)
    ? Object.fromEntries(
        Object.entries(value)
          .map(([key, inner]) => [key, reversed(inner)])
          .reverse(),
      )
    : value;

const check = (property, numRuns) => fc.assert(property, { seed: 5, numRuns, endOnFailure: true });

test(
  'any mapping gives a valid schema with every one of its fields',
  () =>
    check(
      fc.asyncProperty(indices, async (mappings) => {
        const inspection = await inspectAll(mappings);
        const schema = await schemaOf(inspection);
        expect(validateSchema(schema)).toEqual([]);
        for (const { name, index } of inspection.types) {
          const paths = served(schema.getType(name)).map(([path]) => path);
          expect(paths.sort()).toEqual(mappedPaths(mappings[index].mappings.properties).sort());
        }
        expect(Object.keys(schema.getQueryType().getFields())).toHaveLength(2 * inspection.types.length + 1);
      }),
      Number(process.env.RUNS ?? 60),
    ),
  120_000,
);

test(
  'the same mapping gives the same schema, in whatever order the engine lists it',
  () =>
    check(
      fc.asyncProperty(mapping, async (docs) => {
        const sdl = printSchema(await schemaOf(await inspectAll({ docs })));
        expect(printSchema(await schemaOf(await inspectAll({ docs: reversed(docs) })))).toBe(sdl);
        expect(validateSchema(buildSchema(sdl))).toEqual([]);
      }),
      15,
    ),
  120_000,
);

test(
  'a further index behind the name never renames or retypes a field that is being served',
  () =>
    check(
      fc.asyncProperty(mapping, mapping, async (first, second) => {
        const behind = [first];
        const before = await inspectOffline(() => behind, { docs: {} });
        const old = await schemaOf(before);
        behind.push(second);
        const schema = await schemaOf(await before.refresh());
        expect(validateSchema(schema)).toEqual([]);
        for (const { name } of before.types)
          expect(served(schema.getType(name))).toEqual(expect.arrayContaining(served(old.getType(name))));
      }),
      30,
    ),
  120_000,
);
