import { extend, type Json } from '../../model/json.ts';
import { allOf, type Query } from '../bool.ts';
import type { Choice } from './choices.ts';
import { isEmpty } from './measures.ts';
import type { Measure, Planner } from './types.ts';

interface Narrowing {
  choices: Choice[];
  name: `a${number}`;
  definition: { filter: Query; aggs: Json };
}

/** The `filter` aggregations at the top of a search. Facets that obey the same choices share one, which the engine tests once. */
export class Narrowings {
  readonly #planner: Planner;
  readonly #all: Narrowing[] = [];

  constructor(planner: Planner) {
    this.#planner = planner;
  }

  /** Holds a measure to the documents that meet these choices. */
  apply(choices: Choice[], measure: Measure): Measure {
    if (choices.length === 0 || isEmpty(measure.aggs)) return measure;
    const { name, definition } = this.#all.find((known) => same(known.choices, choices)) ?? this.#add(choices);
    Object.assign(definition.aggs, measure.aggs);
    return { aggs: {}, read: (reply, scope) => measure.read(reply?.[name], scope) };
  }

  /** All the aggregations of the search, given those that no choice narrows. */
  beside(aggs: Json): Json {
    return this.#all.reduce((all, { name, definition }) => extend(all, { [name]: definition }), aggs);
  }

  #add(choices: Choice[]): Narrowing {
    const definition = { filter: allOf(choices.map(({ query }) => query)), aggs: {} };
    const narrowing = { choices, name: this.#planner.name(), definition };
    this.#all.push(narrowing);
    return narrowing;
  }
}

const same = (some: Choice[], others: Choice[]) =>
  some.length === others.length && some.every((choice, at) => choice === others[at]);
