import { type Author, isNameSuffix, isParticle } from '../../input/names.ts';
import type { NameOrder } from '../options.ts';
import { splitList } from './lists.ts';

export interface AuthorStyle {
  /** Split wherever they stand. A comma among them still spares "King, Jr.". */
  separators: readonly string[];
  /** "and" and "&" split too, between whole names. */
  conjunctions: boolean;
  order: NameOrder;
  /** What commas mean was decided from the file, so a cell that looks otherwise is worth a warning. */
  guessed: boolean;
}

const lifeDates = /^(?:(?:b|d|ca?|fl)\.? ?)?\d{3,4}\??(?:[-–]\d{0,4}\??)?\.?$/;
const company = /^(?:inc|ltd|llc|co)\.?$/i;
const initial = /(?:^|[\s.-])\p{Lu}\.?$/u;

/** The parts between commas, with "Jr." kept on the part before it. */
function commaParts(text: string): string[] {
  const parts: string[] = [];
  for (const part of splitList(text, [','])) {
    if (parts.length && (isNameSuffix(part) || company.test(part))) parts.push(`${parts.pop()}, ${part}`);
    else parts.push(part);
  }
  return parts;
}

function isOneWord(part: string): boolean {
  const words = part.replace(/,.*/s, '').split(/\s+/);
  return words.filter((word) => !isParticle(word)).length <= 1;
}

/**
 * What the commas in a name look like. `inverted`: "Austen, Jane". `list`: "Neil Gaiman, Terry Pratchett".
 * `either`: "Doyle, Arthur Conan" has the shape of "Homer, Robert Fagles".
 */
export function commaShape(text: string): 'inverted' | 'list' | 'either' | undefined {
  const parts = text.includes(',') ? commaParts(text) : [];
  const [first, second] = parts;
  if (!first || !second) return undefined;
  if (parts.some((part) => lifeDates.test(part))) return 'inverted';
  if (/^\p{Lu}\.|\s\p{Lu}\.\s/u.test(first)) return 'list';
  const short = parts.filter(isOneWord).length;
  if (parts.length > 2) return short * 2 < parts.length ? 'list' : 'either';
  if (short === 2 || initial.test(second)) return 'inverted';
  return short ? 'either' : 'list';
}

/** Splits at "and" between whole names only, which spares "Better Homes and Gardens" and "Simon & Schuster". */
export function splitAtConjunctions(text: string): string[] {
  const pieces = text.split(/,? (?:and|&|und|et) /);
  return pieces.length > 1 && pieces.every((piece) => /\S[\s,.]+\S/.test(piece)) ? pieces : [text];
}

/** "Dana, Richard Henry, Jr." is Richard Henry Dana Jr. */
function turnAround(text: string): Author {
  const all = splitList(text, [',']).filter((part) => !lifeDates.test(part));
  const [lastName, firstName, ...titles] = all.filter((part) => !isNameSuffix(part));
  if (!lastName || !firstName || company.test(firstName)) return { name: all.join(', ') || text };
  const name = [[firstName, lastName, ...all.filter(isNameSuffix)].join(' '), ...titles].join(', ');
  return { name, firstName, lastName };
}

/** One person's name. */
export function readName(text: string, order: NameOrder): Author {
  return order === 'last-first' && text.includes(',') ? turnAround(text) : { name: text };
}

function splitAtCommas(text: string, { separators, order }: AuthorStyle): string[] {
  if (!text.includes(',') || !separators.includes(',')) return [text];
  const parts = commaParts(text).filter((part) => !lifeDates.test(part));
  if (order === 'first-last') return parts;
  // "Austen, Jane, Brontë, Emily"; an odd part is a title, as in "Percy, Thomas, Bishop".
  return parts.length % 2 ? [text] : parts.flatMap((part, at) => (at % 2 ? [] : `${part}, ${parts[at + 1]}`));
}

/** The authors in one cell. `doubt` hears of a name that does not fit the rest of the file. */
export function readAuthors(text: string, style: AuthorStyle, doubt: (remark: string) => void): Author[] {
  const separators = style.separators.filter((separator) => separator !== ',');
  let pieces = splitList(text, separators);
  if (style.conjunctions) pieces = pieces.flatMap(splitAtConjunctions);
  const misfit = style.order === 'first-last' ? 'inverted' : 'list';
  if (style.guessed && pieces.some((piece) => commaShape(piece) === misfit)) {
    doubt(`is read as ${misfit === 'list' ? '"Last, First"' : 'a list of authors'}, like the rest of the file`);
  }
  return pieces.flatMap((piece) => splitAtCommas(piece, style)).map((name) => readName(name, style.order));
}
