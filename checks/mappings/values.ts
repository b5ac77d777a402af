import { isDeepStrictEqual } from 'node:util';
import { getNamedType } from 'graphql';
import { nanosOf } from './stored.ts';
import { chunks, fieldNamed, leavesOf, selectionOfAll, toList, valuesOf } from './walk.ts';

/** What a source holds at a path, however its keys are dotted. */
function sourceAt(source, path) {
  return toList(source).flatMap((object) =>
    Object.entries(object).flatMap(([key, value]) => {
      if (key === path) return [value];
      return path.startsWith(`${key}.`) ? sourceAt(value, path.slice(key.length + 1)) : [];
    }),
  );
}

const whole = (value) => BigInt(String(value).replace(/\.\d*$/, ''));
const asStored = {
  String,
  Int: whole,
  Long: whole,
  Float: Number,
  Boolean: (value) => String(value) === 'true',
  DateTime: nanosOf,
  JSON: (value) => value,
};

/** Dates and points have too many spellings to read a second time here, so the engine says what it made of them. */
const askedOfEngine = ({ type, computed }) => computed || /^(date|date_nanos|geo_point)$/.test(type);

async function engineValues({ engine, index, definitions }, leaves) {
  const found = new Map();
  for (const some of chunks(leaves, 90)) {
    const requests = (computed) =>
      some
        .filter(({ path }) => Boolean(definitions.get(path).computed) === computed)
        .map(({ path }) => ({
          field: path,
          ...(definitions.get(path).type.startsWith('date') && { format: 'strict_date_optional_time_nanos' }),
        }));
    const body = { size: 1000, _source: false, docvalue_fields: requests(false), fields: requests(true) };
    const { hits } = await engine.request({ method: 'POST', path: `/${index}/_search`, body });
    for (const { _id, fields } of hits.hits) found.set(_id, { ...found.get(_id), ...fields });
  }
  return found;
}

function samePoints(shown, stored) {
  const points = stored.map((point) => point.coordinates?.toReversed() ?? point.split(',').map(Number));
  const near = ({ lat, lon }) => points.some((point) => Math.hypot(point[0] - lat, point[1] - lon) < 1e-5);
  return shown.length === points.length && shown.every(near);
}

/** Selects every field of every document, and holds each to what was loaded. Gives the documents as they were shown. */
export async function checkValues(subject, root, documents) {
  const { definitions, report } = subject;
  const leaves = leavesOf(fieldNamed(root, 'nodes'));
  const typeOf = ({ field }) => getNamedType(field.type).name;
  const selection = selectionOfAll(leaves, (leaf) => (typeOf(leaf) === 'GeoPoint' ? '{ lat lon }' : ''));
  const { data, errors } = await subject.ask(`{ ${root.name}(first: 500) { nodes { id ${selection} } } }`);
  report.expect(`${root.name}: every field`, errors, undefined);
  const nodes = data?.[root.name]?.nodes ?? [];
  report.expect(`${root.name}: ids`, nodes.map(({ id }) => id).sort(), documents.map(({ id }) => id).sort());

  const nested = (path) =>
    [...definitions].some(([outer, { type }]) => type === 'nested' && path.startsWith(`${outer}.`));
  const fromEngine = leaves.filter(({ path }) => {
    const definition = definitions.get(path);
    return askedOfEngine(definition) && String(definition.doc_values) !== 'false' && !nested(path);
  });
  const stored = await engineValues(subject, fromEngine);
  const sources = new Map(documents.map(({ id, source }) => [id, source]));
  for (const leaf of leaves) {
    const definition = definitions.get(leaf.path);
    const wrong = nodes.flatMap((node) => {
      const shown = valuesOf(node, leaf);
      const sent = definition.value ?? definition.sources.flatMap((path) => sourceAt(sources.get(node.id), path));
      const expected = fromEngine.includes(leaf) ? (stored.get(node.id)[leaf.path] ?? []) : toList(sent);
      const comparable = (values) => values.map(asStored[typeOf(leaf)]).sort();
      const agrees = () => {
        if (typeOf(leaf) !== 'GeoPoint') return isDeepStrictEqual(comparable(shown), comparable(expected));
        return fromEngine.includes(leaf) ? samePoints(shown, expected) : shown.length > 0 === expected.length > 0;
      };
      return agrees() ? [] : [{ id: node.id, shown, expected }];
    });
    report.expect(`${root.name}: the values of ${leaf.path}`, wrong.slice(0, 2), []);
  }
  return { nodes, readable: new Set(leaves.map(({ path }) => path)) };
}
