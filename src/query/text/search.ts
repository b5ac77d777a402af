import { badInput, quote } from '../../model/errors.ts';
import type { DocumentModel } from '../../model/fields.ts';
import { extend, type Json } from '../../model/json.ts';
import { bestOf, nothing, type Query } from '../bool.ts';
import type { Reading } from '../reading.ts';
import { compileExpression, type Expression } from './expression.ts';
import { parseLucene } from './lucene-syntax.ts';
import { parseSimple } from './simple-syntax.ts';
import { matchAcross, type Target, targetsOf, type WeightedField } from './targets.ts';
import { checkText, wordsOf } from './words.ts';

export type SearchMode = keyof typeof modes;
type Option = 'fuzziness' | 'slop' | 'minimumShouldMatch';

export interface TextSearch {
  text: string;
  fields?: WeightedField[] | null;
  mode?: SearchMode | null;
  fuzziness?: 'AUTO' | 'ONE' | 'TWO' | null;
  slop?: number | null;
  minimumShouldMatch?: string | null;
}

export interface TextContext {
  type: DocumentModel;
  targets: readonly Target[];
  reading: Reading;
}

interface Mode {
  options: Option[];
  compile(search: TextSearch, context: TextContext): Query;
  /** Matches a field that took part in a hit, where that is less than being a hit. */
  touch?(search: TextSearch, context: TextContext): Query;
}

/** Each fuzzy or unfinished word becomes many clauses, and the engine takes 1,024 in all. */
function expansions(words: number, { targets }: TextContext, most: number): number {
  return Math.max(1, Math.min(most, Math.floor(900 / (words * targets.length))));
}

function fuzzy({ text, fuzziness }: TextSearch, context: TextContext): Json | undefined {
  if (!fuzziness) return undefined;
  const edits = { AUTO: 'AUTO', ONE: 1, TWO: 2 }[fuzziness];
  return { fuzziness: edits, max_expansions: expansions(wordsOf(text).length, context, 50) };
}

/** A query for each word, since the words of one hit may be in different fields, entries and children. */
function eachWord(search: TextSearch, context: TextContext, lastUnfinished: boolean): Query[] {
  const chunks = search.text.split(/\s+/).filter((chunk) => wordsOf(chunk).length > 0);
  // A word that the analyzer drops, such as a stop word, must not spoil the rest.
  const dropped = wordsOf(search.text).length > 1 ? 'all' : 'none';
  const options = { operator: 'and', zero_terms_query: dropped, ...fuzzy(search, context) };
  const holding = (query: string, unfinished: boolean) => {
    const whole = matchAcross(context.targets, { query, ...options }, context.reading);
    return unfinished ? bestOf([whole, prefixOf(query, context)]) : whole;
  };
  return chunks.map((chunk, at) => {
    const unfinished = lastUnfinished && at === chunks.length - 1;
    const words = wordsOf(chunk);
    if (words.length === 1) return holding(chunk, unfinished);
    // Only the analyzer knows whether `wi-fi` is one word or two.
    const must = words.map((word, place) => holding(word, unfinished && place === words.length - 1));
    return bestOf([holding(chunk, unfinished), { bool: { must } }]);
  });
}

function wordByWord(lastUnfinished: boolean): Mode {
  return {
    options: ['fuzziness'],
    compile(search, context) {
      const must = eachWord(search, context, lastUnfinished);
      return must.length > 0 ? { bool: { must } } : nothing;
    },
    touch: (search, context) =>
      bestOf([
        anyWord(search, context),
        ...(lastUnfinished ? [prefixOf(wordsOf(search.text).at(-1) ?? '', context)] : []),
      ]),
  };
}

const prefixOf = (query: string, { targets, reading }: TextContext) =>
  matchAcross(targets, { query, type: 'bool_prefix', operator: 'and' }, reading);

function anyWord(search: TextSearch, context: TextContext): Query {
  const enough = search.minimumShouldMatch && { minimum_should_match: search.minimumShouldMatch };
  return matchAcross(context.targets, { query: search.text, ...fuzzy(search, context), ...enough }, context.reading);
}

function phrase({ text, slop }: TextSearch, { targets, reading }: TextContext, options: Json): Query {
  const positioned = targets.every(({ leaf }) => leaf.phrases) ? targets : targets.filter(({ leaf }) => leaf.phrases);
  return matchAcross(positioned, { query: text, ...(slop && { slop }), ...options }, reading);
}

function syntax(parse: (text: string) => Expression): Mode {
  const compile = (touching: boolean) => (search: TextSearch, context: TextContext) =>
    compileExpression(parse(search.text), {
      ...context,
      touching,
      expansions: expansions(wordsOf(search.text).length, context, 50),
      minimumShouldMatch: search.minimumShouldMatch,
    });
  return { options: ['minimumShouldMatch'], compile: compile(false), touch: compile(true) };
}

const modes = {
  ANY_WORD: { options: ['fuzziness', 'minimumShouldMatch'], compile: anyWord },
  ALL_WORDS: wordByWord(false),
  AS_YOU_TYPE: wordByWord(true),
  PHRASE: { options: ['slop'], compile: (search, context) => phrase(search, context, { type: 'phrase' }) },
  PHRASE_PREFIX: {
    options: ['slop'],
    compile: (search, context) =>
      wordsOf(search.text).length > 1
        ? phrase(search, context, { type: 'phrase_prefix', max_expansions: expansions(1, context, 1000) })
        : prefixOf(search.text, context),
  },
  SIMPLE: syntax(parseSimple),
  LUCENE: syntax(parseLucene),
} satisfies Record<string, Mode>;

export function checkMinimumShouldMatch(value: string | null | undefined): void {
  if (value == null || /^(-?\d{1,3}%?|\d{1,3}<-?\d{1,3}%?( \d{1,3}<-?\d{1,3}%?){0,9})$/.test(value)) return;
  throw badInput(
    `\`minimumShouldMatch\` is ${quote(value)}. Give a count such as 2, a share such as 75%, or a rule such as 3<90%.`,
  );
}

function checkSearch(search: TextSearch, reading: Reading): void {
  checkText(search.text, reading.limits);
  checkMinimumShouldMatch(search.minimumShouldMatch);
  if (search.slop != null && (search.slop < 0 || search.slop > 50)) {
    throw badInput(`\`slop\` is ${search.slop}. It must be from 0 to 50.`);
  }
  const mode = search.mode ?? 'ANY_WORD';
  for (const option of ['fuzziness', 'slop', 'minimumShouldMatch'] as const) {
    const takes = (name: string) => (modes[name as SearchMode] as Mode).options.includes(option);
    if (search[option] == null || takes(mode)) continue;
    const others = Object.keys(modes).filter(takes).join(', ');
    throw badInput(`\`${option}\` cannot be combined with the mode ${mode}. Leave it out, or use one of ${others}.`);
  }
}

export const isBlank = (search: TextSearch | null | undefined) => !search || search.text.trim() === '';

/** The query of a search; none where its text is blank, which matches everything. */
export function compileSearch(
  type: DocumentModel,
  search: TextSearch | null | undefined,
  reading: Reading,
): Query | undefined {
  if (!search) return undefined;
  checkSearch(search, reading);
  const targets = targetsOf(type, search.fields);
  return isBlank(search) ? undefined : modes[search.mode ?? 'ANY_WORD'].compile(search, { type, targets, reading });
}

/** Matches wherever a search touched these targets, for highlights and `matches`. */
export function compileTouch(search: TextSearch, context: TextContext): Query {
  const mode: Mode = modes[search.mode ?? 'ANY_WORD'];
  return (mode.touch ?? mode.compile)(extend(search, { minimumShouldMatch: null }), context);
}
