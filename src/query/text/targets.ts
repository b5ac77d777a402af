import { badInput } from '../../model/errors.ts';
import { type DocumentModel, isGroup, type Leaf } from '../../model/fields.ts';
import { canonical, type Json } from '../../model/json.ts';
import { memoize } from '../../model/memoize.ts';
import { type Hop, type Reach, reachesOf, shortcut } from '../../model/reach.ts';
import { bestOf, type Query } from '../bool.ts';
import { enterAll } from '../filter/where.ts';
import type { Reading } from '../reading.ts';

/** A text field to search, by the shortest way to it. */
export interface Target {
  reach: Reach;
  leaf: Leaf;
  hops: readonly Hop[];
  weight: number;
  /** Searched only where Lucene syntax names it. */
  named?: boolean;
}

export interface WeightedField {
  /** A dotted GraphQL name. */
  field: string;
  weight?: number | null;
}

export function targetOf(reach: Reach, weight = 1): Target {
  const near = shortcut(reach.leaf, reach.hops);
  return { reach, weight, leaf: near ?? reach.leaf, hops: near ? [] : reach.hops };
}

export const exposedReaches = memoize(
  (type: DocumentModel) =>
    new Map(reachesOf(type).flatMap((reach) => (reach.hidden ? [] : [[reach.dotted, reach] as const]))),
);

/** A child's fields take part only through the parent's copy, since a join would slow every search. */
const defaultTargets = memoize((type: DocumentModel) => {
  const targets = reachesOf(type)
    .filter(({ leaf, hops }) => leaf.wordsPath && leaf.weight && hops.every((hop) => isGroup(hop) || hop.copy))
    .map((reach) => targetOf(reach, reach.leaf.weight));
  const copies = new Set(targets.flatMap(({ reach, leaf }) => (leaf === reach.leaf ? [] : [leaf])));
  return targets.filter(({ reach }) => !copies.has(reach.leaf));
});

export function targetsOf(type: DocumentModel, fields: WeightedField[] | null | undefined): Target[] {
  if (!fields) return defaultTargets(type);
  if (fields.length === 0)
    throw badInput('`fields` is empty. Name a field, or leave it out to search the default ones.');
  const named = new Map(fields.map(({ field, weight }) => [field, weight ?? 1]));
  return [...named].map(([field, weight]) => {
    if (weight < 0 || weight > 1e6) throw badInput(`A field's \`weight\` is ${weight}. It must be from 0 to 1000000.`);
    return targetOf(exposedReaches(type).get(field) as Reach, weight);
  });
}

interface Bundle {
  hops: readonly Hop[];
  fields: string[];
  options: Json | undefined;
}

/** The targets that one `multi_match` can serve. */
const bundlesOf = memoize((targets: readonly Target[]): Bundle[] => {
  const byPlace = new Map<string, Bundle>();
  for (const { leaf, hops, weight } of targets) {
    const place = canonical([hops.map((hop) => (isGroup(hop) ? hop.path : hop.name)), leaf.matchOptions]);
    const bundle = byPlace.get(place) ?? { hops, fields: [], options: leaf.matchOptions };
    bundle.fields.push(weight === 1 ? (leaf.wordsPath as string) : `${leaf.wordsPath}^${weight}`);
    byPlace.set(place, bundle);
  }
  return [...byPlace.values()];
});

/** Scores a document as its best nested entry or child does. */
export const scoring = { score_mode: 'max' };

/** A `multi_match` over fields wherever they live: a document scores as its best field does. */
export function matchAcross(targets: readonly Target[], match: Json, reading: Reading): Query {
  return bestOf(
    bundlesOf(targets).map(({ hops, fields, options }) =>
      enterAll(hops, { multi_match: { fields, ...match, ...options } }, reading, scoring),
    ),
  );
}
