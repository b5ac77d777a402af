import type { Leaf } from '../../model/fields.ts';
import type { Json } from '../../model/json.ts';
import { allOf, anyOf, exists, nothing, type Query } from '../bool.ts';

type Numeric = number | bigint;

const signed = (bits: bigint): [Numeric, Numeric] => [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];

/** The engine refuses a number that the field could not hold, where a filter should simply not match. */
const capacities: Record<string, [Numeric, Numeric]> = {
  byte: signed(8n),
  short: signed(16n),
  integer: signed(32n),
  token_count: signed(32n),
  long: signed(64n),
  unsigned_long: [0n, 2n ** 64n - 1n],
  half_float: [-65_504, 65_504],
  float: [-3.4028234e38, 3.4028234e38],
};

const capacityOf = (type: string) => capacities[type] ?? [-Number.MAX_VALUE, Number.MAX_VALUE];

function holds(type: string, value: Numeric): boolean {
  const [least, most] = capacityOf(type);
  return value >= least && value <= most;
}

/** Where the indices behind one name differ, a narrow one must match nothing for a value that it cannot hold. */
const leniently = ({ path }: Leaf, query: string): Query => ({
  query_string: { query, fields: [path], lenient: true },
});

export function numberTerms(leaf: Leaf, values: Numeric[]): Query {
  const { engineType, narrowest = engineType } = leaf;
  const everywhere = values.filter((value) => holds(narrowest, value));
  const somewhere =
    narrowest === engineType ? [] : values.filter((value) => holds(engineType, value) && !holds(narrowest, value));
  return anyOf([
    everywhere.length > 0 ? { terms: { [leaf.path]: everywhere } } : nothing,
    somewhere.length > 0 ? leniently(leaf, somewhere.map((value) => `"${value}"`).join(' OR ')) : nothing,
  ]);
}

/** The engine stores 24.99 as the nearest 16-bit number, but does not round a bound likewise. */
function nearestHalfFloat(value: number): number {
  const step = 2 ** (Math.max(Math.floor(Math.log2(Math.abs(value))), -14) - 10);
  const steps = Math.fround(value) / step;
  return (Math.abs(steps % 1) === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps)) * step;
}

type Range = Partial<Record<'gt' | 'gte' | 'lt' | 'lte', Numeric>>;

/** The bounds that matter to a field of this type; none at all where it can hold nothing between them. */
function rangeFor(type: string, bounds: Json): Range | undefined {
  const [least, most] = capacityOf(type);
  const { gt, gte, lt, lte } = bounds as Record<string, Numeric | null | undefined>;
  // The engine keeps only the last of `gt` and `gte`, so the stricter one is chosen here.
  const lower = gt != null && (gte == null || gt >= gte) ? { name: 'gt', value: gt } : { name: 'gte', value: gte };
  const upper = lt != null && (lte == null || lt <= lte) ? { name: 'lt', value: lt } : { name: 'lte', value: lte };
  if ((lower.value ?? least) > most || (upper.value ?? most) < least) return undefined;
  const stored = (value: Numeric) => (type === 'half_float' ? nearestHalfFloat(Number(value)) : value);
  return Object.fromEntries(
    [lower, upper].flatMap(({ name, value }) => (value != null && holds(type, value) ? [[name, stored(value)]] : [])),
  );
}

export function numberRange(leaf: Leaf, bounds: Json): Query {
  const { engineType, narrowest = engineType, path } = leaf;
  const queryOf = (range: Range | undefined) =>
    !range ? nothing : Object.keys(range).length > 0 ? { range: { [path]: range } } : exists(path);
  const range = rangeFor(engineType, bounds);
  if (!range || Object.values(range).every((value) => holds(narrowest, value))) return queryOf(range);
  const { gt, gte, lt, lte } = range;
  const end = (value: Numeric | undefined) => (value === undefined ? '*' : `"${value}"`);
  const wide = leniently(
    leaf,
    `${gt === undefined ? '[' : '{'}${end(gt ?? gte)} TO ${end(lt ?? lte)}${lt === undefined ? ']' : '}'}`,
  );
  // Without the bounds that it cannot hold, the range is right for the narrow index, and too wide for the others.
  const [least, most] = capacityOf(narrowest);
  const narrow = rangeFor(narrowest, bounds);
  return anyOf([wide, narrow ? allOf([queryOf(narrow), { range: { [path]: { gte: least, lte: most } } }]) : nothing]);
}
