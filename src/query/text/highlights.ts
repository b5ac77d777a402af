import type { DocumentModel, Leaf } from '../../model/fields.ts';
import type { Json } from '../../model/json.ts';
import { memoize } from '../../model/memoize.ts';
import { type Reach, reachesOf } from '../../model/reach.ts';
import type { RawHit } from '../../model/wire.ts';
import { anyOf, nothing, type Query } from '../bool.ts';
import type { CriteriaArguments } from '../criteria.ts';
import { conditionsOf } from '../filter/conditions.ts';
import { leafFilter } from '../filter/operators.ts';
import type { Reader, Reading } from '../reading.ts';
import { compileTouch, isBlank } from './search.ts';
import { exposedReaches, targetsOf } from './targets.ts';

export interface Snippet {
  html: string;
  parts: { text: string; matched: boolean }[];
}

// Unicode keeps these for a program's own use. Marks that were markup could not be told from stored markup.
const opening = '\uFDD0\uFDD1';
const closing = '\uFDD1\uFDD0';
const marked = new RegExp(`${opening}(.*?)${closing}`, 's');
const textOperators = ['match', 'matchAll', 'phrase', 'phrasePrefix', 'wildcard', 'regexp', 'fuzzy'];
const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** The text fields of the document itself. */
export const highlightable = memoize((type: DocumentModel) =>
  reachesOf(type).filter(
    ({ leaf, hops, hidden }) => !hidden && hops.length === 0 && leaf.wordsPath && leaf.origin === 'source',
  ),
);

/** Matches wherever the search touched these fields, seen from inside the first `depth` of their hops. */
export function searchTouches(
  type: DocumentModel,
  args: CriteriaArguments,
  reaches: Reach[],
  depth: number,
  reading: Reading,
): Query {
  const { search } = args;
  if (!search || isBlank(search)) return nothing;
  const searched = new Set(targetsOf(type, search.fields).map(({ reach }) => reach));
  const targets = reaches
    // In Lucene syntax the text itself can name any field.
    .filter((reach) => searched.has(reach) || (search.mode === 'LUCENE' && search.text.includes(`${reach.dotted}:`)))
    .map((reach) => ({
      reach,
      leaf: reach.leaf,
      hops: reach.hops.slice(depth),
      weight: 1,
      named: !searched.has(reach),
    }));
  return targets.length > 0 ? compileTouch(search, { type, targets, reading }) : nothing;
}

export async function highlightOptions(
  type: DocumentModel,
  args: CriteriaArguments,
  dotted: string[],
  reader: Reader,
): Promise<Json | undefined> {
  const conditions = [args.where, args.refine].flatMap((where) => conditionsOf(type, where));
  const fields: Json = {};
  for (const reach of dotted.map((name) => exposedReaches(type).get(name) as Reach)) {
    const { leaf } = reach;
    const filters = conditions
      .filter(
        (condition) =>
          condition.dotted === reach.dotted && !condition.negated && textOperators.includes(condition.operator),
      )
      .map(({ operator, value }) => leafFilter(leaf, { [operator]: value }, reader));
    // A query of its own keeps the access filter, the joins and the other fields out of the highlighter.
    const query = anyOf([searchTouches(type, args, [reach], 0, reader), ...filters]);
    const short = leaf.exactPath !== undefined && leaf.ignoreAbove === undefined;
    if (query !== nothing)
      fields[leaf.wordsPath as string] = { highlight_query: query, number_of_fragments: short ? 0 : 5 };
  }
  if (Object.keys(fields).length === 0) return undefined;
  const offsetOption = await reader.highlightOffsetOption();
  const cutShort = offsetOption && { [offsetOption]: 999_999 };
  return { pre_tags: [opening], post_tags: [closing], fragment_size: 200, ...cutShort, fields };
}

const escaped = (text: string) => text.replace(/[&<>"']/g, (character) => entities[character] as string);

function snippetOf(fragment: string): Snippet {
  const snippet: Snippet = { html: '', parts: [] };
  for (const [at, text] of fragment.split(marked).entries()) {
    if (text === '') continue;
    const matched = at % 2 === 1;
    snippet.parts.push({ text, matched });
    snippet.html += matched ? `<em>${escaped(text)}</em>` : escaped(text);
  }
  return snippet;
}

export const snippetsOf = (hit: RawHit, leaf: Leaf): Snippet[] =>
  hit.highlight?.[leaf.wordsPath as string]?.map(snippetOf) ?? [];
