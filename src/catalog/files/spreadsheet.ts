/** The columns of an exported CSV file. A file that has them all is read as one: its text is taken literally. */
export const exportHeaders = [
  'id',
  'isbn',
  'title',
  'authors',
  'categories',
  'publisher',
  'publishedDate',
  'language',
  'rating',
  'reviewCount',
  'description',
  'access.allow',
  'access.deny',
] as const;

/** In `access.allow`, an empty list. A blank cell gives no list, which keeps the stored one. */
export const everyone = 'everyone';

const formula = /^\s*[=+\-@＝＋－＠]/;
const constant = /^\s*(?:true|false|#[a-z/0_]+[!?]?)\s*$/i;
// Digits with no letters but those of a month, a time or an exponent: 007, 1/2, 1e5, 11 May, 3 pm.
const wordsInValues = /(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}|[ap]m?|[etz]/gi;

function wouldConvert(text: string): boolean {
  if (formula.test(text) || constant.test(text)) return true;
  return /\d/.test(text) && !/\p{L}/u.test(text.replace(wordsInValues, ''));
}

/** Puts an apostrophe before text that a spreadsheet would run, or turn into a number or a date. */
export function guard(text: string): string {
  return wouldConvert(text.replace(/^'+/, '')) ? `'${text}` : text;
}

/** Guards formulas only, for cells whose numbers are meant as numbers. */
export function guardFormula(text: string): string {
  return formula.test(text) ? `'${text}` : text;
}

/** Undoes `guard`. The apostrophe of 'Salem's Lot stays. */
export function unguard(text: string): string {
  return text[0] === "'" && wouldConvert(text.replace(/^'+/, '')) ? text.slice(1) : text;
}
