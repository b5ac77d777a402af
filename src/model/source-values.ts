import { parseStoredDate } from './date-formats.ts';
import type { Leaf, ValueKind } from './fields.ts';
import { decodeGeoPoints } from './geo-points.ts';
import { isObject, type Json, toList } from './json.ts';

/** The objects under a key, whether the source spells them `{a: {b: 1}}` or `{"a.b": 1}`. */
export function objectsAt(source: Json, key: string): Json[] {
  const objects = toList(Object.hasOwn(source, key) ? source[key] : undefined).filter(isObject);
  const dotted = Object.keys(source).filter((name) => name.startsWith(`${key}.`));
  if (dotted.length === 0) return objects;
  const rest = Object.fromEntries(dotted.map((name) => [name.slice(key.length + 1), source[name]]));
  return objects.length > 1 ? [...objects, rest] : [mergeObjects(objects[0] ?? {}, rest)];
}

function mergeObjects(first: Json, second: Json): Json {
  const merged = { ...first };
  for (const [key, value] of Object.entries(second)) {
    const other = Object.hasOwn(merged, key) ? merged[key] : undefined;
    if (other === undefined) merged[key] = value;
    else merged[key] = isObject(other) && isObject(value) ? mergeObjects(other, value) : [other, value];
  }
  return merged;
}

/** What stands at a dotted path, once for each object that has it. */
export function valuesAt(source: Json, path: string): unknown[] {
  const dot = path.indexOf('.');
  if (dot < 0) return Object.hasOwn(source, path) ? [source[path]] : [];
  return objectsAt(source, path.slice(0, dot)).flatMap((inner) => valuesAt(inner, path.slice(dot + 1)));
}

/** JSON for a client: an integer past 2^53 becomes a string. */
export function withoutBigInts(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (Array.isArray(value)) return value.map(withoutBigInts);
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withoutBigInts(item)]));
}

function toNumber(value: unknown): number | undefined {
  const number = value === '' || typeof value === 'object' ? Number.NaN : Number(value);
  return Number.isFinite(number) ? number : undefined;
}

function toInteger(value: unknown): number | bigint | undefined {
  const number = toNumber(value);
  if (number === undefined) return undefined;
  const whole = Math.trunc(number) || 0;
  if (Number.isSafeInteger(whole)) return whole;
  return BigInt(/^-?\d+(?=$|\.\d*$)/.exec(String(value))?.[0] ?? whole);
}

const toText = (value: unknown) => (typeof value === 'object' ? undefined : String(value));

/** Each coerces as the engine did on indexing, and gives nothing for a value that it ignored as malformed. */
const decoders = {
  keyword: toText,
  text: toText,
  ip: toText,
  int: toInteger,
  long: toInteger,
  float: toNumber,
  boolean: (value) => value === true || value === 'true',
  date: (value, leaf) => {
    const format = leaf.origin === 'fields' || leaf.origin === 'docvalue_fields' ? undefined : leaf.dateFormat;
    const instant = parseStoredDate(value, format, leaf.engineType === 'date_nanos');
    return leaf.day ? instant?.slice(0, 10) : instant;
  },
} satisfies Partial<Record<ValueKind, (value: unknown, leaf: Leaf) => unknown>>;

/** The values of a leaf, from what `_source` holds for it. A JSON field is always one value. */
export function decodeValues(leaf: Leaf, stored: unknown): unknown[] {
  if (stored == null) return [];
  if (leaf.kind === 'json') return [withoutBigInts(stored)];
  if (leaf.kind === 'geo') return decodeGeoPoints(stored);
  const decode: (value: unknown, leaf: Leaf) => unknown = decoders[leaf.kind];
  return toList(stored)
    .map((value) => decode(value, leaf))
    .filter((value) => value !== undefined);
}
