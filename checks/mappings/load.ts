import { stringifyJson } from '../../src/model/lossless.ts';

/** Calls `edit` on a copy of every field of a mapping, multi-fields too. */
function editFields(definition, edit) {
  const copy = structuredClone(definition);
  const visit = (fields = {}) => {
    for (const [name, field] of Object.entries(fields)) {
      edit(field, () => delete fields[name]);
      visit(field.properties);
      visit(field.fields);
    }
  };
  visit(copy.mappings.properties);
  return copy;
}

const analysisParameters = ['analyzer', 'search_analyzer', 'normalizer', 'similarity'];

/** What an engine says that it lacks, and the same mapping without it. */
const concessions = [
  [
    /(?:No handler|mapper type|no handler) (?:for type )?\[(\w+)\]/,
    (definition, type) => [`type ${type}`, editFields(definition, (field, drop) => field.type === type && drop())],
  ],
  [
    /missing required parameter \[(value)\]/,
    (definition) => [
      'constants that have no value',
      editFields(definition, (field) => field.type === 'constant_keyword' && Object.assign(field, { type: 'keyword' })),
    ],
  ],
  [
    /Root mapping definition has unsupported parameters: +\[(\w+) :/,
    (definition, key) => [key, { ...definition, mappings: { ...definition.mappings, [key]: undefined } }],
  ],
  [
    /(?:[Uu]nknown parameter \[|unsupported parameters: +\[)(\w+)/,
    (definition, parameter) => [parameter, editFields(definition, (field) => delete field[parameter])],
  ],
  [
    /analyzer|tokenizer|filter|normalizer/i,
    ({ settings, mappings }) => [
      'its analysis',
      editFields(
        { settings: { ...settings, analysis: undefined }, mappings: { ...mappings, dynamic_templates: undefined } },
        (field) => analysisParameters.map((parameter) => delete field[parameter]),
      ),
    ],
  ],
];

/** Creates an index with as much of a mapping as the engine can hold, and names what had to go. */
export async function createAsFarAsHeld(engine, index, definition, without = []) {
  const settings = { ...definition.settings, number_of_shards: 2, number_of_replicas: 0 };
  try {
    await engine.request({ method: 'PUT', path: `/${index}`, body: { ...definition, settings }, once: true });
    return without;
  } catch (error) {
    const [pattern, concede] = concessions.find(([pattern]) => pattern.test(error.detail)) ?? [];
    const [lacked, smaller] = concede?.(definition, pattern.exec(error.detail)[1]) ?? [];
    if (!smaller || without.includes(lacked)) throw new Error(`${index} cannot be created: ${error.detail}`);
    return createAsFarAsHeld(engine, index, smaller, [...without, lacked]);
  }
}

/** Loads documents, which may carry `_id` and `_routing`. Gives those that the engine took, and why it refused others. */
export async function loadDocuments(engine, index, lines) {
  const documents = lines.map(({ _id, _routing, ...source }, at) => ({
    id: _id ?? `${at}`,
    routing: _routing,
    source,
  }));
  if (documents.length === 0) return { documents, refusals: [] };
  const body = documents
    .map(({ id, routing, source }) => `${stringifyJson({ index: { _id: id, routing } })}\n${stringifyJson(source)}\n`)
    .join('');
  const { items } = await engine.request({ method: 'POST', path: `/${index}/_bulk`, query: { refresh: 'true' }, body });
  return {
    documents: documents.filter((_, at) => !items[at].index.error),
    refusals: items.flatMap(({ index: { error } }) => (error ? [(error.caused_by ?? error).reason] : [])),
  };
}
