import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { type ExportedBook, type ExportFormat, formatBooks } from '../../src/catalog/files/index.ts';
import { type BookInput, checkBook } from '../../src/catalog/input/book.ts';
import { limits, read } from './read-file.ts';

async function exported(format: ExportFormat, books: ExportedBook[]): Promise<string> {
  async function* batches() {
    yield books.slice(0, 2);
    yield books.slice(2);
  }
  let text = '';
  for await (const piece of formatBooks(format, batches())) text += piece;
  return text;
}

const awkward = [
  ...`"',;|>[]\\=+-@/ \t\r\n\0\u00a0\ufeff\ufffdé📚07`,
  '\r\n',
  'NA',
  'null',
  ' and ',
  'Jr.',
  'Ann',
  'May',
  'everyone',
];
const text = fc
  .oneof(fc.string({ unit: fc.constantFrom(...awkward), maxLength: 5 }), fc.string({ unit: 'grapheme' }))
  .filter((value) => value.trim() !== '');
const some = <T>(entry: fc.Arbitrary<T>) => fc.array(entry, { maxLength: 3 });
const principals = some(text.map((name) => `group:${name.trim()}`));
const day = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });

const book = fc
  .record(
    {
      id: text.filter((id) => !/\p{Cc}/u.test(id)),
      isbn: fc.constantFrom('0061120081', '9791090636071'),
      title: text,
      description: text,
      publisher: text,
      language: text,
      publishedDate: day.map((date) => date.toISOString().slice(0, 10)),
      rating: fc.double({ min: 0, max: 5, noNaN: true }),
      reviewCount: fc.nat(),
      authors: some(fc.oneof(fc.record({ name: text }), fc.record({ firstName: text, lastName: text }))),
      categories: some(fc.record({ name: text, parent: text }, { requiredKeys: ['name'] })),
      access: fc.record({ allow: principals, deny: principals }),
    },
    { requiredKeys: ['title'] },
  )
  .map((input) => checkBook(input, limits));

const comments = some(text).map((texts) =>
  texts.map((body, index) => ({
    id: `c${index}`,
    ...(index > 0 && { parentId: `c${index - 1}` }),
    level: index + 1,
    sequence: 1,
    position: `1${'.1'.repeat(index)}`,
    user: body,
    text: body,
    status: 'PENDING' as const,
    createdAt: '2020-01-02T03:04:05.678Z',
  })),
);

const catalog = fc.array(fc.tuple(book, comments).map(([saved, thread]) => ({ ...saved, comments: thread })));

it('gives back the same catalog from NDJSON, comments and access lists included', async () => {
  const property = fc.asyncProperty(catalog, async (books) => {
    const result = await read(await exported('ndjson', books), books.length ? {} : { format: 'ndjson' });
    expect(result.books).toStrictEqual(books);
    expect(result.warnings).toEqual([]);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
}, 60_000);

it('gives back the same books from CSV, and writes no formula', async () => {
  const property = fc.asyncProperty(catalog, async (books) => {
    const csv = await exported('csv', books);
    const result = await read(csv);
    expect(result.books).toStrictEqual(books.map(({ id, fields }) => ({ id, fields })));
    expect(result.warnings).toEqual([]);
    expect(
      parse(csv, { bom: true })
        .flat()
        .filter((cell) => /^\s*[=+\-@]/.test(cell)),
    ).toEqual([]);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
}, 60_000);

it('writes cells that a spreadsheet leaves as text, and that a person can read', async () => {
  const input: BookInput = {
    id: '007',
    isbn: '0061120081',
    title: '11/22/63',
    publisher: '=1+1',
    description: "'Tis 1 book",
    authors: [{ name: 'Ann Lee' }, { name: 'Bo Chan' }],
    categories: [{ name: 'Fantasy', parent: 'Fiction' }],
    access: { deny: ['user:1'] },
  };
  const csv = await exported('csv', [{ ...checkBook(input, limits), comments: [] }]);
  expect(csv.split('\r\n')[1]).toBe(
    `'007,978-0061120084,'11/22/63,"Ann Lee; Bo Chan",Fiction > Fantasy,'=1+1,,,,,'Tis 1 book,everyone,user:1`,
  );
});
