import type { DecimalMark } from '../options.ts';

const grouping = /(?<=\d)[\s'’_](?=\d{3})/g;

const spellings: Record<DecimalMark, { pattern: RegExp; group: string }> = {
  point: { pattern: /^[+-]?(?:\d*|[1-9]\d{0,2}(?:,\d\d)*(?:,\d{3})+)(?:\.\d*)?(?:e[+-]?\d+)?$/i, group: ',' },
  comma: { pattern: /^[+-]?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?(?:e[+-]?\d+)?$/i, group: '.' },
};

function readNumber(text: string, mark: DecimalMark): number | undefined {
  const { pattern, group } = spellings[mark];
  const bare = text.replace(grouping, '');
  const number = pattern.test(bare) ? Number(bare.replaceAll(group, '').replace(',', '.')) : Number.NaN;
  return Number.isFinite(number) ? number : undefined;
}

/** No rating has thousands, so either mark is a decimal one. */
export function readRating(text: string): number | undefined {
  const bare = text.replace(/(?<=\d) ?(?:(?:\/|out of) ?5)? ?(?:stars?)?$/i, '');
  return readNumber(bare, bare.includes(',') ? 'comma' : 'point');
}

function wholeNumber(text: string, mark: DecimalMark): number | undefined {
  const number = readNumber(text, mark);
  return Number.isInteger(number) ? number : undefined;
}

/** A count is whole, which leaves one reading of 1.234. Only 1.000 has two, and there the file's mark decides. */
export function readCount(text: string, mark: DecimalMark | undefined): number | undefined {
  if (mark) return wholeNumber(text, mark);
  const [point, comma] = [wholeNumber(text, 'point'), wholeNumber(text, 'comma')];
  if (point === undefined || comma === undefined) return point ?? comma;
  return text.includes('.') && point !== comma ? undefined : point;
}

/** What a rating or a count says about the file's decimal mark. */
export function markShownBy(text: string, isCount: boolean): DecimalMark | 'either' | undefined {
  if (!/[.,]/.test(text)) return undefined;
  if (!isCount) return readRating(text) === undefined ? undefined : text.includes(',') ? 'comma' : 'point';
  const marks = (['point', 'comma'] as const).filter((mark) => wholeNumber(text, mark) !== undefined);
  return marks.length > 1 ? 'either' : marks[0];
}
