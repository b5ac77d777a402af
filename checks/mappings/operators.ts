import { getNamedType } from 'graphql';
import { compare, keyOf, keysOf, metersBetween } from './stored.ts';

const placeholders = {
  IntFilter: 1,
  LongFilter: 1,
  FloatFilter: 1.5,
  BooleanFilter: true,
  DateFilter: '2020-01-01T00:00:00.000Z',
  IpFilter: '10.0.0.1',
  GeoFilter: { lat: 1, lon: 1 },
};

const escaped = (text) => text.replace(/[^\p{L}\p{N}]/gu, '\\$&');
const start = (text) => [...text].slice(0, 3).join('');
const middle = (text) => [...text].slice(1, 5).join('') || text;

/**
 * For each operator on whole values: its filter, made of two values of the field, and which keys pass it.
 * `own` is the first value's key, and `both` has those of the two.
 */
const wholeValues = {
  eq: ({ value, own }) => [value, (keys) => keys.includes(own)],
  in: ({ pair, both }) => [pair, (keys) => keys.some((key) => both.includes(key))],
  notIn: ({ pair, both }) => [pair, (keys) => !keys.some((key) => both.includes(key))],
  all: ({ pair, both }) => [pair, (keys) => both.every((key) => keys.includes(key))],
  gt: ({ value, own }) => [value, (keys) => keys.some((key) => compare(key, own) > 0)],
  gte: ({ value, own }) => [value, (keys) => keys.some((key) => compare(key, own) >= 0)],
  lt: ({ value, own }) => [value, (keys) => keys.some((key) => compare(key, own) < 0)],
  lte: ({ value, own }) => [value, (keys) => keys.some((key) => compare(key, own) <= 0)],
  startsWith: ({ value, own }) => [[start(value)], (keys) => keys.some((key) => key.startsWith(start(own)))],
  contains: ({ value, own }) => [middle(value), (keys) => keys.some((key) => key.includes(middle(own)))],
  wildcard: ({ value, own }) => [`${escaped(start(value))}*`, (keys) => keys.some((key) => key.startsWith(start(own)))],
  regexp: ({ value, own }) => [`${escaped(start(value))}.*`, (keys) => keys.some((key) => key.startsWith(start(own)))],
  near: ({ value }) => [
    { center: value, meters: 1000 },
    (keys) => keys.some((key) => metersBetween(key, value) < 1000),
  ],
  within: ({ value: { lat, lon } }) => [
    { topLeft: { lat: lat + 0.123, lon: lon - 0.123 }, bottomRight: { lat: lat - 0.123, lon: lon + 0.123 } },
    (keys) => keys.some((key) => Math.abs(key.lat - lat) < 0.123 && Math.abs(key.lon - lon) < 0.123),
  ],
};

/** These depend on analysis or on edit distance, so all that is known is that they find the value they were made of. */
const approximate = {
  match: ({ words }) => words,
  matchAll: ({ words }) => words,
  phrase: ({ words }) => words,
  phrasePrefix: ({ words }) => words,
  fuzzy: ({ words, value }) => words ?? value,
  wildcard: ({ token }) => `${escaped(token)}*`,
  regexp: ({ token }) => escaped(token),
};

/** Two values of a field that the engine keeps, else stand-ins. */
export function sampleOf({ field }, definition, values) {
  const kept = values.filter((value) => keyOf(definition, value) !== undefined && String(value).length < 500);
  const usable = kept.filter((value) => value !== '');
  const value = usable[usable.length >> 1] ?? placeholders[getNamedType(field.type).name] ?? 'a';
  const pair = [value, usable[0] ?? value];
  return { value, pair, own: keyOf(definition, value), both: keysOf(definition, pair) };
}

/** Filters that use an operator, each with a test of a document's values. With `atLeast`, others may pass too. */
export function probesOf(operator, definition, sample) {
  const onKeys = (filter, passes) => ({ filter, passes: (values) => passes(keysOf(definition, values)) });
  if (operator === 'exists') {
    const present = (values) => (sample.words ? values : keysOf(definition, values)).length > 0;
    return [true, false].map((exists) => ({ filter: { exists }, passes: (values) => present(values) === exists }));
  }
  if (operator === 'ignoreCase') {
    const eq = sample.value.replace(/[a-z]/g, (letter) => letter.toUpperCase());
    return [onKeys({ eq, ignoreCase: true }, (keys) => keys.some((key) => key.toLowerCase() === eq.toLowerCase()))];
  }
  if (operator === 'timeZone') {
    const dayOf = (nanos) => new Date(Number(nanos / 1_000_000n) + 5 * 3_600_000).toISOString().slice(0, 10);
    const eq = dayOf(sample.own);
    return [onKeys({ eq, timeZone: '+05:00' }, (keys) => keys.some((key) => dayOf(key) === eq))];
  }
  if (operator in approximate && (sample.words || !(operator in wholeValues))) {
    const filter = { [operator]: approximate[operator](sample) };
    return [{ filter, passes: (values) => values.includes(sample.text ?? sample.value), atLeast: true }];
  }
  if (!(operator in wholeValues)) throw new Error(`The check does not know the operator \`${operator}\`.`);
  const [argument, passes] = wholeValues[operator](sample);
  return [onKeys({ [operator]: argument }, passes)];
}
