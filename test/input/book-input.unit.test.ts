import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { applyPatch, type BookInput, checkBook, checkPatch } from '../../src/catalog/input/book.ts';
import { toIsbn13 } from '../../src/catalog/input/isbn.ts';

const limits = { authorsPerBook: 3, categoriesPerBook: 2 };
const check = (input: Partial<BookInput>) => checkBook({ title: 'Emma', ...input }, limits);
const refusal = (code: string, field: string) =>
  expect.objectContaining({ code, message: expect.stringContaining(`\`${field}\``) });

describe('an ISBN', () => {
  it.each(['0-8044-2957-X', '080442957x', '978 0 8044 2957 3', '978\u20130804429573'])('is the same as %s', (text) => {
    expect(toIsbn13(text)).toBe('9780804429573');
  });

  it.each(['0804429571', '9780804429574', '4006381333931', '804429573', 'X804429570', ''])('is not "%s"', (text) => {
    expect(toIsbn13(text)).toBeUndefined();
  });
});

describe("a book's id", () => {
  it('is the given one, else the ISBN-13', () => {
    expect(check({ id: ' b 1', isbn: '080442957X' }).id).toBe(' b 1');
    expect(check({ id: null, isbn: '080442957X' }).id).toBe('9780804429573');
  });

  it('is otherwise the same whatever the case, accents, spacing and day', () => {
    const { id } = check({ title: 'Cien años', authors: [{ name: 'G. Márquez' }], publishedDate: '1967-05-30' });
    const authors = [{ firstName: 'g.', lastName: 'marquez' }];
    expect(check({ title: 'CIEN  ANOS', authors, publishedDate: '1967-01-01' }).id).toBe(id);
  });

  it('never changes between versions', () => {
    expect(check({ authors: [{ name: 'Jane Austen' }], publishedDate: '1815-12-23' }).id).toBe(
      'ff1ce0cae8b65d5cfb3f1638',
    );
  });

  it('differs for different books', () => {
    const books = [{}, { title: 'C++' }, { title: 'C#' }, { title: 'कल' }, { title: 'कुल' }];
    const ids = [...books, { publishedDate: '1815-01-01' }, { authors: [{ name: 'A' }] }].map((book) => check(book).id);
    expect(new Set(ids).size).toBe(7);
  });
});

describe('checking a book', () => {
  it('trims text, leaves out blanks, and drops repeats', () => {
    const { fields } = check({
      title: ' Emma ',
      publisher: '  ',
      rating: 0,
      language: null,
      access: null,
      categories: [{ name: 'Novel', parent: '' }, { name: ' Novel' }],
      authors: [{ name: 'Jane Austen' }, { firstName: 'Jane', lastName: 'Austen' }],
    });
    expect(fields).toStrictEqual({
      title: 'Emma',
      rating: 0,
      categories: [{ name: 'Novel' }],
      authors: [{ name: 'Jane Austen', firstName: 'Jane', lastName: 'Austen' }],
    });
  });

  it.each([
    ['Ursula K. Le Guin', 'Ursula K.', 'Le Guin'],
    ['Martin Luther King Jr.', 'Martin Luther', 'King'],
    ['Martin Luther King, Jr.', 'Martin Luther', 'King'],
    ['Homer', undefined, 'Homer'],
    ['Van Morrison', 'Van', 'Morrison'],
    ['Laurens van der Post', 'Laurens', 'van der Post'],
    ['Austen, Jane', 'Jane', 'Austen'],
  ])('finds the parts of %s', (name, firstName, lastName) => {
    expect(check({ authors: [{ name }] }).fields.authors).toEqual([{ name, firstName, lastName }]);
  });

  it.each<[string, Partial<BookInput>]>([
    ['id', { id: ' ' }],
    ['id', { id: 'a\nb' }],
    ['title', { title: ' ' }],
    ['title', { title: 'a\ud800' }],
    ['isbn', { isbn: '123' }],
    ['publishedDate', { publishedDate: '1900-02-29' }],
    ['publishedDate', { publishedDate: '0000-01-01' }],
    ['rating', { rating: 5.01 }],
    ['rating', { rating: Number.NaN }],
    ['reviewCount', { reviewCount: -1 }],
    ['reviewCount', { reviewCount: 2 ** 31 }],
    ['authors[1]', { authors: [{ name: 'A' }, { name: ' ' }] }],
    ['categories[0].name', { categories: [{ name: '' }] }],
    ['access.deny[0]', { access: { deny: ['staff'] } }],
    ['access.deny[0]', { access: { deny: ['group: staff'] } }],
  ])('names a bad %s', (field, input) => {
    expect(() => check(input)).toThrow(refusal('BAD_USER_INPUT', field));
  });

  const many = (count: number) => Array.from({ length: count }, (_, index) => `user:${index}`);
  it.each<[string, number, (size: number) => Partial<BookInput>]>([
    ['id', 240, (size) => ({ id: 'é'.repeat(size) })],
    ['title', 2000, (size) => ({ title: '📚'.repeat(size) })],
    ['description', 100_000, (size) => ({ description: 'a'.repeat(size) })],
    ['authors', 3, (size) => ({ authors: many(size).map((name) => ({ name })) })],
    ['categories', 2, (size) => ({ categories: many(size).map((name) => ({ name })) })],
    ['access', 999, (size) => ({ access: { allow: many(size), deny: ['group:a'] } })],
  ])('takes %s at its limit and not past it', (field, size, input) => {
    expect(() => check(input(size))).not.toThrow();
    expect(() => check(input(size + 1))).toThrow(refusal('LIMIT_EXCEEDED', field));
  });

  it('leaves a checked book as it is', () => {
    const words = fc.array(fc.constantFrom('de', 'Van', 'Jr.', ',', 'Ann', ' ', 'K.'), { minLength: 1 });
    const name = words.map((list) => list.join(' ')).filter((text) => text.trim() !== '');
    const author = fc.oneof(fc.record({ name }), fc.record({ firstName: name }), fc.record({ name, lastName: name }));
    const property = fc.property(fc.array(author, { maxLength: 3 }), (authors) => {
      const book = check({ authors });
      expect(checkBook(book.fields, limits)).toStrictEqual(book);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe('a patch', () => {
  const { fields } = check({ publisher: 'Murray', rating: 4, authors: [{ name: 'A' }], access: { allow: ['user:1'] } });

  it('leaves absent fields, clears null ones, and does not touch the original', () => {
    const before = structuredClone(fields);
    expect(
      applyPatch(fields, { publisher: null, authors: null, rating: undefined, language: 'en' }, limits),
    ).toStrictEqual({
      title: 'Emma',
      rating: 4,
      language: 'en',
      categories: [],
      authors: [],
      access: { allow: ['user:1'], deny: [] },
    });
    expect(fields).toStrictEqual(before);
  });

  it('clears access to empty lists, which a store does not take for "keep"', () => {
    expect(applyPatch(fields, { access: null }, limits).access).toEqual({ allow: [], deny: [] });
  });

  it('cannot clear the title', () => {
    expect(() => checkPatch({ title: null }, limits)).toThrow(refusal('BAD_USER_INPUT', 'title'));
  });
});
