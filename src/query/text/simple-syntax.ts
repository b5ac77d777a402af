import type { Clause, Expression } from './expression.ts';
import { wordsOf } from './words.ts';

const token = /"((?:\\.|[^"\\])*)"(?:~(\d*))?|([+|()-])|((?:\\.|[^\s+|()"])+)/gsu;
const unescaped = (text: string) => text.replace(/\\(.)/gsu, '$1');

/** Deeper parentheses are ignored, as this syntax never fails and the engine limits nesting. */
const deepestGroup = 6;

function wordOf(text: string): Expression {
  const fuzzy = /^(.*[^\\])~(\d*)$/su.exec(text);
  if (fuzzy) return { kind: 'word', text: unescaped(fuzzy[1] as string), edits: Math.min(Number(fuzzy[2] || 2), 2) };
  return /[^\\]\*$/.test(text)
    ? { kind: 'prefix', text: unescaped(text.slice(0, -1)) }
    : { kind: 'word', text: unescaped(text) };
}

/**
 * Parses the `simple_query_string` syntax. `+` joins its two neighbours, `|` and a space offer either,
 * and `-` excludes. Whatever does not fit is passed over.
 */
export function parseSimple(text: string): Expression {
  return parseGroup(text.matchAll(token), 0);
}

function parseGroup(tokens: Iterator<RegExpExecArray>, depth: number): Expression {
  const alternatives: Expression[][] = [];
  const excluded: Expression[] = [];
  let [joined, negated, ignoredGroups] = [false, false, 0];
  for (let next = tokens.next(); !next.done; next = tokens.next()) {
    const [, phrase, slop, operator, word] = next.value;
    let expression: Expression | undefined;
    if (operator === '+' || operator === '|') joined = operator === '+';
    else if (operator === '-') negated = /\S/.test(next.value.input[next.value.index + 1] ?? '') && !negated;
    else if (operator === '(' && depth >= deepestGroup) ignoredGroups++;
    else if (operator === '(') expression = parseGroup(tokens, depth + 1);
    else if (operator === ')' && ignoredGroups > 0) ignoredGroups--;
    else if (operator === ')' && depth > 0) break;
    else if (word === '*') expression = { kind: 'exists' };
    else if (wordsOf(phrase ?? word ?? '').length > 0) {
      expression =
        word === undefined
          ? { kind: 'phrase', text: unescaped(phrase as string), slop: Number(slop || 0) }
          : wordOf(word);
    }
    if (!expression || (expression.kind === 'group' && expression.clauses.length === 0)) continue;
    const previous = alternatives.at(-1);
    if (negated) excluded.push(expression);
    else if (joined && previous) previous.push(expression);
    else alternatives.push([expression]);
    [joined, negated] = [false, false];
  }
  const clauses = (occur: Clause['occur'], expressions: Expression[]) =>
    expressions.map((expression) => ({ occur, expression }));
  const allOf = (parts: Expression[]): Expression =>
    parts.length === 1 ? (parts[0] as Expression) : { kind: 'group', clauses: clauses('must', parts) };
  return { kind: 'group', clauses: [...clauses('should', alternatives.map(allOf)), ...clauses('must_not', excluded)] };
}
