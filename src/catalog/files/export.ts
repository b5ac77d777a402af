import { stringify } from 'csv-stringify/sync';
import type { BookFields } from '../input/book.ts';
import type { StoredComment } from '../input/comment.ts';
import type { Category } from '../input/lists.ts';
import { type Author, splitName } from '../input/names.ts';
import { everyone, exportHeaders, guard } from './spreadsheet.ts';

export type ExportFormat = 'ndjson' | 'csv';

export interface ExportedBook {
  id: string;
  fields: BookFields;
  comments: readonly StoredComment[];
}

/** Entries joined by semicolons where that loses nothing, and JSON where it would. */
function listCell<T>(entries: readonly T[], plain: (entry: T) => string | undefined): string {
  const texts = entries.map(plain);
  const lossless = texts.every((text) => text !== undefined && !/^\[|;/.test(text));
  return lossless ? texts.join('; ') : JSON.stringify(entries);
}

function plainAuthor({ name, firstName, lastName }: Author): string | undefined {
  const found = splitName(name);
  return found.firstName === firstName && found.lastName === lastName ? name : undefined;
}

function plainCategory({ name, parent }: Category): string | undefined {
  if (name.includes('>') || parent?.includes('>')) return undefined;
  return parent ? `${parent} > ${name}` : name;
}

function csvCells({ id, fields }: ExportedBook): (string | number | undefined)[] {
  const { isbn, access } = fields;
  const text = (value: string | undefined) => value && guard(value);
  const cells: Record<(typeof exportHeaders)[number], string | number | undefined> = {
    id: text(id),
    // With a hyphen it is text to a spreadsheet, and still an ISBN to everyone else.
    isbn: isbn && `${isbn.slice(0, 3)}-${isbn.slice(3)}`,
    title: text(fields.title),
    authors: text(listCell(fields.authors, plainAuthor)),
    categories: text(listCell(fields.categories, plainCategory)),
    publisher: text(fields.publisher),
    publishedDate: fields.publishedDate,
    language: text(fields.language),
    rating: fields.rating,
    reviewCount: fields.reviewCount,
    description: text(fields.description),
    'access.allow': access && (listCell(access.allow, String) || everyone),
    'access.deny': access && listCell(access.deny, String),
  };
  return exportHeaders.map((header) => cells[header]);
}

const csvRows = (rows: unknown[][]) => stringify(rows, { record_delimiter: '\r\n', quoted_match: /[\r\n\t;]|^\s|\s$/ });

const formats: Record<ExportFormat, { opening: string; write(books: ExportedBook[]): string }> = {
  ndjson: {
    opening: '',
    write: (books) =>
      books.map(({ id, fields, comments }) => `${JSON.stringify({ id, ...fields, comments })}\n`).join(''),
  },
  // Without a byte-order mark, Excel takes UTF-8 for the local code page.
  csv: { opening: `\ufeff${csvRows([[...exportHeaders]])}`, write: (books) => csvRows(books.map(csvCells)) },
};

/** The text of an export, a piece for each batch. CSV has no place for comments. */
export async function* formatBooks(format: ExportFormat, books: AsyncIterable<ExportedBook[]>): AsyncIterable<string> {
  const { opening, write } = formats[format];
  if (opening) yield opening;
  for await (const batch of books) if (batch.length) yield write(batch);
}
