import { badInput, quote } from '../../model/errors.ts';
import type { DocumentModel } from '../../model/fields.ts';
import { isNumeric, type Leaf } from '../../model/fields.ts';
import type { Json } from '../../model/json.ts';
import type { Reach } from '../../model/reach.ts';
import { bestOf, everything, nothing, type Query } from '../bool.ts';
import { idsQuery, leafFilter } from '../filter/operators.ts';
import { enterAll } from '../filter/where.ts';
import type { Reading } from '../reading.ts';
import { exposedReaches, matchAcross, scoring, type Target, targetOf } from './targets.ts';
import { wordsOf } from './words.ts';

// The engine's own syntaxes reach any field by name, and see neither nested entries nor children.
// So both are parsed into this tree, and only the tree is compiled.

export type Term =
  | { kind: 'word'; text: string; edits?: number | 'AUTO' | undefined }
  | { kind: 'phrase'; text: string; slop?: number | undefined }
  | { kind: 'prefix' | 'wildcard' | 'regexp'; text: string }
  | { kind: 'range'; bounds: Record<string, string> }
  | { kind: 'exists' };

export interface Clause {
  occur: 'must' | 'should' | 'must_not';
  expression: Expression;
}

export type Expression = (Term | { kind: 'group'; clauses: Clause[] }) & {
  field?: string | undefined;
  boost?: number | undefined;
};

interface Context {
  type: DocumentModel;
  targets: readonly Target[];
  reading: Reading;
  /** Asks where any wanted term occurs in the targets, instead of which documents match. */
  touching: boolean;
  /** How many terms one fuzzy word may become. */
  expansions: number;
  minimumShouldMatch?: string | null | undefined;
  field?: string | undefined;
}

export function compileExpression(expression: Expression, context: Context): Query {
  const inner = { ...context, field: expression.field ?? context.field };
  const query = expression.kind === 'group' ? compileGroup(expression.clauses, inner) : compileTerm(expression, inner);
  if (expression.boost === undefined || query === nothing) return query;
  return { bool: { must: [query], boost: Math.min(expression.boost, 1000) } };
}

function compileGroup(clauses: Clause[], context: Context): Query {
  const inner = { ...context, minimumShouldMatch: null };
  const compile = (...occurs: Clause['occur'][]) =>
    clauses.filter(({ occur }) => occurs.includes(occur)).map(({ expression }) => compileExpression(expression, inner));
  if (context.touching) return bestOf(compile('must', 'should').filter((query) => query !== nothing));
  if (clauses.length === 0) return nothing;
  const [must, should, excluded] = [compile('must'), compile('should'), compile('must_not')];
  const enough = should.length > 0 &&
    context.minimumShouldMatch && { minimum_should_match: context.minimumShouldMatch };
  return {
    bool: { must: must.length + should.length > 0 ? must : [everything], should, must_not: excluded, ...enough },
  };
}

function compileTerm(term: Term, context: Context): Query {
  const { type, field, targets, reading, touching } = context;
  if (field === undefined)
    return compileText(
      term,
      targets.filter(({ named }) => !named),
      context,
    );
  if (field === 'id' && (term.kind === 'word' || term.kind === 'phrase'))
    return touching ? nothing : idsQuery(type, [term.text]);
  const reach = searchable(type, field);
  const inPlace = { reach, leaf: reach.leaf, hops: reach.hops, weight: 1 };
  const target = touching
    ? targets.find((candidate) => candidate.reach === reach)
    : reach.leaf.wordsPath
      ? targetOf(reach)
      : inPlace;
  if (!target) return nothing;
  if (target.leaf.wordsPath && term.kind !== 'range') return compileText(term, [target], context);
  return enterAll(target.hops, leafFilter(target.leaf, filterOf(term, reach), reading), reading, scoring);
}

function searchable(type: DocumentModel, field: string): Reach {
  const usable = ({ leaf }: Reach) => Boolean(leaf.wordsPath ?? leaf.exactPath) && leaf.kind !== 'geo';
  const reach = exposedReaches(type).get(field);
  if (reach && usable(reach)) return reach;
  const known = [...exposedReaches(type).values()].filter(usable).map(({ dotted }) => dotted);
  throw badInput(
    `${type.typeName} has no field ${quote(field)} to search. Use one such as ${known.slice(0, 12).join(', ')}, ` +
      'or put a backslash before the colon.',
  );
}

function compileText(term: Term, targets: readonly Target[], { reading, field, touching, expansions }: Context): Query {
  // A hidden field is there to rank, and a pattern could match across the words that it joins.
  const exposed = targets.filter(({ reach }) => !reach.hidden);
  const eachField = (filter: Json) =>
    bestOf(exposed.map(({ leaf, hops }) => enterAll(hops, leafFilter(leaf, filter, reading), reading, scoring)));
  switch (term.kind) {
    case 'word': {
      const fuzzy = term.edits && { fuzziness: term.edits, max_expansions: expansions };
      return matchAcross(targets, { query: term.text, operator: 'and', ...fuzzy }, reading);
    }
    case 'phrase': {
      const match = { query: term.text, type: 'phrase', slop: Math.min(term.slop ?? 0, 50) };
      return matchAcross(
        targets.filter(({ leaf }) => leaf.phrases),
        match,
        reading,
      );
    }
    case 'prefix':
      if (wordsOf(term.text).length === 0) return nothing;
      return matchAcross(targets, { query: term.text, type: 'bool_prefix', operator: 'and' }, reading);
    case 'wildcard':
    case 'regexp':
      return eachField({ [term.kind]: term.text });
    case 'exists':
      if (touching) return nothing;
      return field === undefined ? everything : eachField({ exists: true });
    case 'range':
      if (touching) return nothing;
      throw badInput('A range needs a field, as in `year:[1990 TO 1999]`.');
  }
}

/** A term on a field that is not text, as the `where` filter that asks the same. */
function filterOf(term: Term, { leaf, dotted }: Reach): Json {
  const value = (text: string) => typedValue(text, leaf, dotted);
  if (term.kind === 'exists') return { exists: true };
  if (term.kind === 'range' && leaf.kind !== 'text') {
    const bounds = Object.entries(term.bounds).map(([name, text]) => [name, value(text)]);
    return bounds.length > 0 ? Object.fromEntries(bounds) : { exists: true };
  }
  if (term.kind === 'phrase' || (term.kind === 'word' && !term.edits)) return { eq: value(term.text) };
  if (leaf.kind !== 'keyword' || term.kind === 'range') {
    throw badInput(`\`${dotted}\` cannot be searched with a ${term.kind === 'word' ? 'fuzzy word' : term.kind}.`);
  }
  return (
    { prefix: { startsWith: [term.text] }, word: { fuzzy: term.text } }[term.kind as string] ?? {
      [term.kind]: term.text,
    }
  );
}

function typedValue(text: string, leaf: Leaf, name: string): unknown {
  if (leaf.kind === 'boolean') {
    if (text === 'true' || text === 'false') return text === 'true';
    throw badInput(`\`${name}\` is true or false, not ${quote(text)}.`);
  }
  if (!isNumeric(leaf)) return text;
  if (/^-?\d{1,30}$/.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
  if (/^-?\d{0,30}\.\d{1,30}$/.test(text)) return Number(text);
  throw badInput(`\`${name}\` is a number, and ${quote(text)} is not.`);
}
