import type { Leaf } from '../../model/fields.ts';
import type { Json } from '../../model/json.ts';
import { exists, nothing, type Query } from '../bool.ts';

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

const capacityOf = (leaf: Leaf) => capacities[leaf.engineType] ?? [-Number.MAX_VALUE, Number.MAX_VALUE];

export function numberTerms(leaf: Leaf, values: Numeric[]): Query {
  const [least, most] = capacityOf(leaf);
  const possible = values.filter((value) => value >= least && value <= most);
  return possible.length > 0 ? { terms: { [leaf.path]: possible } } : nothing;
}

export function numberRange(leaf: Leaf, bounds: Json): Query {
  const [least, most] = capacityOf(leaf);
  const { gt, gte, lt, lte } = bounds as Record<string, Numeric | null | undefined>;
  const range: Json = {};
  // The engine keeps only the last of `gt` and `gte`, so the stricter one is chosen here.
  const lower = gt != null && (gte == null || gt >= gte) ? { name: 'gt', value: gt } : { name: 'gte', value: gte };
  const upper = lt != null && (lte == null || lt <= lte) ? { name: 'lt', value: lt } : { name: 'lte', value: lte };
  if (lower.value != null) {
    if (lower.value > most) return nothing;
    if (lower.value >= least) range[lower.name] = lower.value;
  }
  if (upper.value != null) {
    if (upper.value < least) return nothing;
    if (upper.value <= most) range[upper.name] = upper.value;
  }
  return Object.keys(range).length > 0 ? { range: { [leaf.path]: range } } : exists(leaf.path);
}
