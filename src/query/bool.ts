import { isObject, type Json } from '../model/json.ts';

export type Query = Json;

export const everything: Query = Object.freeze({ match_all: {} });
export const nothing: Query = Object.freeze({ match_none: {} });

interface Conjunction {
  filter?: Query[];
  must_not?: Query[];
}

function asConjunction({ bool }: Query): Conjunction | undefined {
  return isObject(bool) && !bool.must && !bool.should ? bool : undefined;
}

/** All must hold; none of them scores. Only a conjunction is merged into this one: any other `bool` keeps its shape. */
export function allOf(queries: readonly Query[]): Query {
  const filter: Query[] = [];
  const excluded: Query[] = [];
  for (const query of queries) {
    if (query === nothing) return nothing;
    if (query === everything) continue;
    const inner = asConjunction(query) ?? { filter: [query] };
    if (inner.filter) filter.push(...inner.filter);
    if (inner.must_not) excluded.push(...inner.must_not);
  }
  if (excluded.length > 0) return { bool: filter.length > 0 ? { filter, must_not: excluded } : { must_not: excluded } };
  return filter.length > 1 ? { bool: { filter } } : (filter[0] ?? everything);
}

/** Keeps a conjunction from being merged into another, so that the engine can cache its matches as one set. */
export const asOne = (query: Query): Query => (asConjunction(query) ? { constant_score: { filter: query } } : query);

export function anyOf(queries: readonly Query[]): Query {
  if (queries.includes(everything)) return everything;
  const should = queries.filter((query) => query !== nothing);
  return should.length > 1 ? { bool: { should } } : (should[0] ?? nothing);
}

export function not(query: Query): Query {
  if (query === everything) return nothing;
  if (query === nothing) return everything;
  const inner = asConjunction(query);
  if (inner?.must_not && !inner.filter) return anyOf(inner.must_not);
  return { bool: { must_not: [query] } };
}

/** Any must hold, and the best one gives the score. */
export function bestOf(queries: readonly Query[]): Query {
  return queries.length > 1 ? { dis_max: { queries } } : (queries[0] ?? nothing);
}

/** The hits of `scored` that pass `filter`, with the scores of `scored` alone. */
export function narrow(scored: Query | undefined, filter: Query): Query {
  if (scored === nothing || filter === nothing) return nothing;
  if (filter === everything) return scored ?? everything;
  const conjunction = asConjunction(filter) ?? { filter: [filter] };
  return { bool: scored ? { must: [scored], ...conjunction } : conjunction };
}

export const exists = (field: string): Query => ({ exists: { field } });
