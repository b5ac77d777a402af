import lucene, { type AST, type Node, type NodeTerm } from 'lucene';
import { badInput, quote } from '../../model/errors.ts';
import type { Clause, Expression, Term } from './expression.ts';

const deepestGroup = 10;
/** Stands for a parenthesised group, followed by the group's number. No text may hold it. */
const placeholder = '\uFDD0';
const token = /\\.|"(?:\\.|[^"\\])*"|\/(?:\\.|[^/\\])+\/|[[{][^\]}]*[\]}]|~\d+(?![.\d])|./gsu;
const comparisons: Record<string, string> = { '>': 'gt', '>=': 'gte', '<': 'lt', '<=': 'lte' };
const unescaped = (text: string) => text.replace(/\\(.)/gsu, '$1');

function refuse(text: string, reason: string): never {
  throw badInput(
    `${quote(text)} is not Lucene syntax: ${reason}. Escape special characters with a backslash, or use the mode SIMPLE.`,
  );
}

/**
 * Parses the `query_string` syntax. The parser takes exponential time on a mistake inside nested
 * parentheses, so it is given one level at a time, with a placeholder for each inner group.
 */
export function parseLucene(text: string): Expression {
  const groups: Expression[] = [];
  const open: string[] = [];
  let level = '';
  for (const part of text.replaceAll(placeholder, ' ').match(token) ?? []) {
    if (part === '(') {
      if (open.push(level) > deepestGroup) refuse(text, `it nests more than ${deepestGroup} parentheses`);
      level = '';
    } else if (part === ')') {
      const outer = open.pop() ?? refuse(text, 'a parenthesis is closed that was never opened');
      const apart = /(^|[\s:+!-])$/.test(outer) ? '' : ' ';
      level = `${outer}${apart}${placeholder}${groups.push(parseLevel(level, groups, text)) - 1}${placeholder}`;
    } else {
      const apart = level.endsWith(placeholder) && part !== '^' ? ' ' : '';
      // The parser knows only the old fractional form of a fuzzy word, so `~2` travels as `~0.02`.
      level += apart + (/^~\d/.test(part) && !level.endsWith('"') ? `~0.0${Math.min(Number(part.slice(1)), 2)}` : part);
    }
  }
  if (open.length > 0) refuse(text, 'a parenthesis is never closed');
  return parseLevel(level, groups, text);
}

function parseLevel(level: string, groups: Expression[], text: string): Expression {
  let tree: AST | Node | undefined;
  try {
    tree = lucene.parse(level);
  } catch (error) {
    const { found } = error as { found?: string | null };
    refuse(text, found ? `${quote(found)} is not expected there` : 'it ends too soon');
  }
  if (!('left' in tree) || /(^|\s)(AND|OR|NOT|&&|\|\|)\s*$/.test(level))
    refuse(text, 'an operator or a group has no term');
  const clauses: Clause[] = [];
  let operator: string = ('start' in tree && tree.start) || '';
  while (tree) {
    const node: AST | Node = tree;
    addClause(clauses, operator, ('left' in node ? node.left : node) as Node, groups);
    operator = 'operator' in node ? node.operator : '';
    tree = 'right' in node ? node.right : undefined;
  }
  return { kind: 'group', clauses };
}

/** As in Lucene, AND makes both its neighbours required, and has no precedence over OR. */
function addClause(clauses: Clause[], operator: string, node: Node, groups: Expression[]): void {
  const [, sign, name] = /^([+!-]?)(.*)$/su.exec(node.field) as RegExpExecArray;
  const field = name === '<implicit>' || name === '*' ? undefined : name;
  // After a field's colon, a minus is the sign of a number.
  const signed = 'term' in node && field && node.prefix === '-' && /^[\d.]+$/.test(node.term);
  const prefix = sign || ('term' in node && !signed ? node.prefix : '');
  const both = /AND|&&/.test(operator);
  const previous = clauses.at(-1);
  if (both && previous?.occur === 'should') previous.occur = 'must';

  let expression: Expression;
  if (!('term' in node)) expression = { ...rangeOf(node), field };
  else if (field === '_exists_') expression = { kind: 'exists', field: node.term };
  else {
    const group = node.term.startsWith(placeholder) ? groups[Number.parseInt(node.term.slice(1), 10)] : undefined;
    expression = {
      ...(group ?? termOf(signed ? { ...node, term: `-${node.term}` } : node)),
      field,
      boost: node.boost ?? undefined,
    };
  }
  const negated = /NOT/.test(operator) || prefix === '-' || prefix === '!';
  clauses.push({ occur: negated ? 'must_not' : both || prefix === '+' ? 'must' : 'should', expression });
}

function rangeOf({ term_min: min, term_max: max, inclusive }: Exclude<Node, NodeTerm>): Term {
  const lower = inclusive === 'both' || inclusive === 'left' ? 'gte' : 'gt';
  const upper = inclusive === 'both' || inclusive === 'right' ? 'lte' : 'lt';
  const bounds = { ...(min !== '*' && { [lower]: unescaped(min) }), ...(max !== '*' && { [upper]: unescaped(max) }) };
  return { kind: 'range', bounds };
}

function termOf(node: NodeTerm & { proximity?: number | null }): Term {
  const { term, similarity } = node;
  if (node.quoted) return { kind: 'phrase', text: unescaped(term), slop: node.proximity ?? 0 };
  if (node.regex) return { kind: 'regexp', text: term };
  if (term === '*') return { kind: 'exists' };
  const [, comparison, bound] = /^([<>]=?)(.+)$/su.exec(term) ?? [];
  if (comparison) return { kind: 'range', bounds: { [comparisons[comparison] as string]: unescaped(bound as string) } };
  if (/[*?]/.test(term.replace(/\\./gsu, ''))) return { kind: 'wildcard', text: term };
  const edits = similarity == null ? undefined : similarity < 0.1 ? Math.round(similarity * 100) : 'AUTO';
  return { kind: 'word', text: unescaped(term), edits };
}
