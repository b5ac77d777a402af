import { checkId, derivedId } from './id.ts';
import { toIsbn13 } from './isbn.ts';
import { type Access, type Category, checkAccess, checkAuthors, checkCategories } from './lists.ts';
import type { Author } from './names.ts';
import { badInput, checkText, isIsoDay, longTextLength, show } from './values.ts';

type Optional<T> = { [K in keyof T]?: T[K] | null | undefined };

export type AuthorInput = Optional<Author>;
export type CategoryInput = { name: string } & Optional<{ parent: string }>;
export type AccessInput = Optional<{ allow: readonly string[]; deny: readonly string[] }>;

/** An absent key leaves the field alone; null clears it. */
export type BookPatch = Optional<{
  title: string;
  description: string;
  publisher: string;
  /** `YYYY-MM-DD`. */
  publishedDate: string;
  language: string;
  rating: number;
  reviewCount: number;
  categories: readonly CategoryInput[];
  authors: readonly AuthorInput[];
  access: AccessInput;
}>;

export type BookInput = Omit<BookPatch, 'title'> & Optional<{ id: string; isbn: string }> & { title: string };

/** A book's checked fields. One without a value has no key. */
export interface BookFields {
  isbn?: string;
  title: string;
  description?: string;
  publisher?: string;
  publishedDate?: string;
  language?: string;
  rating?: number;
  reviewCount?: number;
  categories: Category[];
  authors: Author[];
  /** Absent when the input gave none, so that a stored list is kept. */
  access?: Access;
}

export interface BookLimits {
  authorsPerBook: number;
  categoriesPerBook: number;
}

type Field = keyof BookFields;
type Checks = { [F in Field]: (value: unknown, limits: BookLimits) => BookFields[F] };

const largestCount = 2 ** 31 - 1;

/** One check for each field. They take `unknown` because a file, unlike GraphQL, promises no types. */
export const fieldChecks: Required<Checks> = {
  isbn(value) {
    const text = checkText(value, 'isbn');
    const isbn = text && toIsbn13(text);
    if (isbn || !text) return isbn;
    throw badInput('isbn', `is ${show(text)}, which is not a valid ISBN-10 or ISBN-13. Check its digits.`);
  },
  title(value) {
    const title = checkText(value, 'title');
    if (title) return title;
    throw badInput('title', 'is blank. Every book needs a title.');
  },
  description: (value) => checkText(value, 'description', longTextLength),
  publisher: (value) => checkText(value, 'publisher'),
  publishedDate(value) {
    const text = checkText(value, 'publishedDate');
    if (!text || isIsoDay(text)) return text;
    throw badInput('publishedDate', `is ${show(text)}. Give a real day as YYYY-MM-DD, in the years 0001 to 9999.`);
  },
  language: (value) => checkText(value, 'language'),
  rating(value) {
    if (value == null) return undefined;
    if (typeof value === 'number' && value >= 0 && value <= 5) return Math.abs(value); // -0 sorts below 0.
    throw badInput('rating', `is ${show(value)}. Give a number from 0 to 5.`);
  },
  reviewCount(value) {
    if (value == null) return undefined;
    if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= largestCount) return value | 0;
    throw badInput('reviewCount', `is ${show(value)}. Give a whole number from 0 to 2,147,483,647.`);
  },
  categories: (value, limits) => checkCategories(value, limits.categoriesPerBook),
  authors: (value, limits) => checkAuthors(value, limits.authorsPerBook),
  access: checkAccess,
};

const allFields = Object.keys(fieldChecks) as Field[];
const patchFields = allFields.filter((field) => field !== 'isbn');

/** Input whose types nobody has checked yet. */
export type UncheckedBook = { [F in keyof BookInput]?: unknown };

function checkFields(input: UncheckedBook, limits: BookLimits): BookFields {
  const fields: Partial<Record<Field, unknown>> = {};
  for (const field of allFields) {
    const value = fieldChecks[field](input[field], limits);
    if (value !== undefined) fields[field] = value;
  }
  return fields as BookFields;
}

/** Checks and tidies a book, and gives it its id. Throws BAD_USER_INPUT or LIMIT_EXCEEDED. */
export function checkBook(input: BookInput | UncheckedBook, limits: BookLimits): { id: string; fields: BookFields } {
  const fields = checkFields(input, limits);
  if (input.id != null) return { id: checkId(input.id), fields };
  return { id: fields.isbn ?? derivedId(fields.title, fields.authors, fields.publishedDate), fields };
}

/** Throws what `applyPatch` would, without a book: a write by filter can fail before it changes any. */
export function checkPatch(patch: BookPatch, limits: BookLimits): void {
  applyPatch({ title: 'Any', categories: [], authors: [] }, patch, limits);
}

/** The fields after a patch, as a new object. Only what the patch names is checked, so a lowered limit blocks no edit. */
export function applyPatch(fields: BookFields, patch: BookPatch, limits: BookLimits): BookFields {
  const patched: Partial<Record<Field, unknown>> = { ...fields };
  for (const field of patchFields) {
    if (patch[field] === undefined) continue;
    // An absent `access` means "keep the stored list", so clearing it has to be spelled out.
    const value = fieldChecks[field](field === 'access' ? (patch.access ?? {}) : patch[field], limits);
    if (value === undefined) delete patched[field];
    else patched[field] = value;
  }
  return patched as BookFields;
}
