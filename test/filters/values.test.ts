import { describe, expect, it } from 'vitest';
import { booksQuery, useShelf } from './shelf.ts';

const guid = '3F2504E0-4F89-11D3-9A0C-0305E82C3301';
const longTitle = 'A very long title '.repeat(100).trim();
const publishers = ['Éditions', 'Издательство', 'Οδός', 'a*b', 'a?b', 'a\\b', 'axb', 'a.b', 'C++ (2nd)', '📚 & Co'];

const shelf = useShelf([
  ...publishers.map((publisher) => ({ id: publisher, title: 'Plain', publisher })),
  { id: 'guid', title: guid },
  { id: 'long', title: longTitle },
  { id: 'isbn', title: 'Numbered', isbn: '0-8044-2957-X' },
  { id: 'folded', title: 'Große Straße in Łódź', authors: [{ name: 'Gabriel García Márquez' }] },
  {
    id: 'apart',
    title: 'Apart',
    categories: [
      { name: 'War', parent: 'History' },
      { name: 'Fantasy', parent: 'Fiction' },
    ],
    authors: [{ name: 'Ann Lee' }, { name: 'Bob Ray' }],
  },
  {
    id: 'together',
    title: 'Together',
    categories: [{ name: 'War', parent: 'Fiction' }],
    authors: [{ name: 'Ann Ray' }],
  },
]);
const found = (where) => shelf.found({ where });

describe('an ISBN', () => {
  const forms = ['9780804429573', '978-0-8044-2957-3', '080442957X', '0-8044-2957-x', '0 8044 2957 X'];
  it.each(forms)('is found when written %s', async (isbn) => {
    expect(await found({ isbn: { eq: isbn } })).toEqual(['isbn']);
    expect(await found({ isbn: { in: [isbn, 'no number'] } })).toEqual(['isbn']);
    expect(await found({ isbn: { notIn: [isbn], exists: true } })).toEqual([]);
  });

  it('is found by a hyphenated part', async () => {
    expect(await found({ isbn: { startsWith: ['978-0-8044'] } })).toEqual(['isbn']);
    expect(await found({ isbn: { contains: '8044-2957' } })).toEqual(['isbn']);
  });

  it('is not found with a wrong check digit', async () => {
    expect(await found({ isbn: { eq: '0804429571' } })).toEqual([]);
  });
});

describe('ignoreCase', () => {
  it.each([
    [{ eq: 'éDITIONS' }, 'Éditions'],
    [{ eq: 'ИЗДАТЕЛЬСТВО' }, 'Издательство'],
    [{ eq: 'ΟΔΌΣ' }, 'Οδός'],
    [{ eq: '📚 & CO' }, '📚 & Co'],
    [{ in: ['издательство'] }, 'Издательство'],
    [{ all: ['éditions', 'ÉDITIONS'] }, 'Éditions'],
    [{ startsWith: ['изд'] }, 'Издательство'],
    [{ contains: 'ДАТ' }, 'Издательство'],
    [{ wildcard: 'é?IT*' }, 'Éditions'],
    [{ regexp: 'и.+О' }, 'Издательство'],
    [{ regexp: '[éè]d.*' }, 'Éditions'],
  ])('reaches beyond ASCII in %j', async (filter, id) => {
    expect(await found({ publisher: { ...filter, ignoreCase: true } })).toEqual([id]);
    expect(await found({ publisher: filter })).toEqual([]);
  });

  it('keeps accents apart', async () => {
    expect(await found({ publisher: { eq: 'editions', ignoreCase: true } })).toEqual([]);
  });
});

describe('pattern characters', () => {
  it.each(['a*b', 'a?b', 'a\\b', 'a.b', 'C++ (2nd)'])('are plain in %s, outside patterns', async (value) => {
    for (const filter of [{ eq: value }, { startsWith: [value] }, { contains: value }]) {
      expect(await found({ publisher: filter })).toEqual([value]);
      expect(await found({ publisher: { ...filter, ignoreCase: true } })).toEqual([value]);
    }
  });

  it('are special in `wildcard` and `regexp` unless escaped', async () => {
    const all = ['a*b', 'a.b', 'a?b', 'a\\b', 'axb'];
    expect(await found({ publisher: { wildcard: 'a?b' } })).toEqual(all);
    expect(await found({ publisher: { regexp: 'a.b' } })).toEqual(all);
    expect(await found({ publisher: { wildcard: 'a\\?b' } })).toEqual(['a?b']);
    expect(await found({ publisher: { regexp: 'a\\.b' } })).toEqual(['a.b']);
  });
});

describe('text', () => {
  it('is compared whole by `eq`, however it is analysed and however long', async () => {
    expect(await found({ title: { eq: guid } })).toEqual(['guid']);
    expect(await found({ title: { eq: '4F89' } })).toEqual([]);
    expect(await found({ title: { eq: longTitle } })).toEqual(['long']);
  });

  it.each([{ eq: longTitle.toUpperCase(), ignoreCase: true }, { startsWith: [longTitle] }])(
    'that is very long is found, or refused with the limit, where the engine needs a pattern for it (%#)',
    async (title) => {
      const { data, errors } = await shelf.gateway.request(booksQuery('nodes { id }'), { where: { title } });
      expect(errors?.[0].message ?? data.books.nodes[0].id).toMatch(/^long$|is 1799, and the limit is \d+/);
    },
  );

  it.each([
    { matchAll: 'grosse lodz' },
    { phrase: 'STRASSE IN' },
    { phrasePrefix: 'in Łó' },
    { fuzzy: 'strase' },
    { wildcard: 'Łód*' },
    { wildcard: 'Straß*' },
  ])('folds case and accents in %j', async (title) => {
    expect(await found({ title })).toEqual(['folded']);
  });
});

describe('lists', () => {
  it('holds the conditions of one `some` to one entry', async () => {
    const category = { name: { eq: 'War' }, parent: { eq: 'Fiction' } };
    const author = { firstName: { eq: 'Ann' }, lastName: { eq: 'Ray' } };
    expect(await found({ categories: { some: category } })).toEqual(['together']);
    expect(await found({ authors: { some: author } })).toEqual(['together']);
  });

  it('lets two `some` match different entries', async () => {
    const and = [{ name: { eq: 'War' } }, { parent: { eq: 'Fiction' } }].map((some) => ({ categories: { some } }));
    expect(await found({ and })).toEqual(['apart', 'together']);
  });
});
