import { describe, expect, it } from 'vitest';
import type { BookFileOptions } from '../../src/catalog/files/index.ts';
import { limits, read, readColumn } from './read-file.ts';

type Options = Partial<BookFileOptions>;

describe('dates', () => {
  const days = async (cells: string[], options?: Options) =>
    (await readColumn('date', cells, options)).fields.map((fields) => fields.publishedDate);

  it.each([
    '2008-09-04T23:00:00-05:00',
    '2008/9/4',
    '20080904',
    '4.9.2008',
    'September 4th, 2008',
    'Thu, 04 Sep 2008 10:00:00 GMT',
    '4 de septiembre de 2008',
    '04-Sep-08',
    '2008年9月4日',
    '39695',
  ])('are read from %s', async (cell) => {
    expect(await days([cell])).toEqual(['2008-09-04']);
  });

  it('take a year or a month for its first day', async () => {
    expect(await days(['2008.0', '8', 'c1999', 'März 2001'])).toEqual([
      '2008-01-01',
      '0008-01-01',
      '1999-01-01',
      '2001-03-01',
    ]);
  });

  it('take their order from one cell at the end of the file', async () => {
    const cells = Array<string>(9000).fill('01/02/2020');
    expect((await days([...cells, '13/02/2020']))[0]).toBe('2020-02-01');
    expect((await days([...cells, '02/13/2020']))[0]).toBe('2020-01-02');
  });

  it('stop the file where nothing shows their order, until a flag does', async () => {
    await expect(days(['01/02/2020'])).rejects.toThrow(/"01\/02\/2020" on line 2.*--date-order/);
    await expect(days(['13/02/2020', '02/13/2020', '01/02/2020'])).rejects.toThrow(/line 2.*line 3.*line 4/);
    expect(await days(['01/02/2020'], { dateOrder: 'mdy' })).toEqual(['2020-01-02']);
  });
});

describe('numbers', () => {
  const counts = async (cells: string[], options?: Options) =>
    (await readColumn('reviews', cells, options)).fields.map((fields) => fields.reviewCount);

  it('are read with either mark', async () => {
    expect(await counts(['269,435', '1,000', '12.0', '1 200', '７'])).toEqual([269_435, 1000, 12, 1200, 7]);
    expect(await counts(['1.000', '269.435'])).toEqual([1000, 269_435]);
  });

  it('stop the file where 1.000 is all there is to go by', async () => {
    await expect(counts(['1.000'])).rejects.toThrow('--decimal-mark');
    expect(await counts(['1.000'], { decimalMark: 'point' })).toEqual([1]);
  });
});

describe('authors', () => {
  const names = async (cells: string[], options?: Options) =>
    (await readColumn('author', cells, options)).fields.map(({ authors }) => authors.map(({ name }) => name).join('+'));

  it.each([
    [
      ['Neil Gaiman, Terry Pratchett', 'Homer, Robert Fagles', 'Bill Martin, Jr.'],
      ['Neil Gaiman+Terry Pratchett', 'Homer+Robert Fagles', 'Bill Martin, Jr.'],
    ],
    [
      ['Austen, Jane;Le Guin, Ursula K.', 'Dana, Richard Henry, Jr.'],
      ['Jane Austen+Ursula K. Le Guin', 'Richard Henry Dana Jr.'],
    ],
    [
      ['Austen, Jane, 1775-1817', 'García Márquez, Gabriel'],
      ['Jane Austen', 'Gabriel García Márquez'],
    ],
    [
      ['Ann Lee and Bo Chan', 'Better Homes and Gardens'],
      ['Ann Lee+Bo Chan', 'Better Homes and Gardens'],
    ],
    [['Ann Lee/Bo Chan'], ['Ann Lee+Bo Chan']],
    [
      ['AC/DC', "['Ann Lee', 'Bo Chan']"],
      ['AC/DC', 'Ann Lee+Bo Chan'],
    ],
  ])('are told apart in %j', async (cells, expected) => {
    expect(await names(cells)).toEqual(expected);
  });

  it('stop the file where a comma can mean either, until a flag says', async () => {
    const cells = ['Doyle, Arthur Conan'];
    await expect(names(cells)).rejects.toThrow(/line 2.*--name-order.*--author-separator/);
    expect(await names(cells, { nameOrder: 'last-first' })).toEqual(['Arthur Conan Doyle']);
    expect(await names(cells, { authorSeparator: ',' })).toEqual(['Doyle+Arthur Conan']);
  });

  it('come with decisions that name their flags', async () => {
    const { file } = await readColumn('author', ['Austen, Jane; Eliot, George']);
    expect(file.decisions).toContain('Authors are separated by ";" (--author-separator).');
    expect(file.decisions).toContain('Names are written "Last, First" (--name-order).');
  });

  it('past the limit reject the row', async () => {
    const { problems } = await readColumn('author', ['A B;C D'], { limits: { ...limits, authorsPerBook: 1 } });
    expect(problems).toEqual([expect.stringContaining('the limit is 1')]);
  });
});

it('splits categories at commas only in a file with no other separator', async () => {
  const { fields } = await readColumn('genres', ['Body, Mind', 'Fiction > Fantasy; War']);
  expect(fields.map(({ categories }) => categories)).toEqual([
    [{ name: 'Body, Mind' }],
    [{ name: 'Fantasy', parent: 'Fiction' }, { name: 'War' }],
  ]);
  expect((await readColumn('genres', ['Crime, War'])).fields[0]?.categories).toHaveLength(2);
});

it.each([
  ['year', '-720'],
  ['date', '2021-02-30'],
  ['rating', '7'],
  ['rating', 'good'],
  ['reviews', '-3'],
  ['isbn', '9780061120085'],
  ['isbn', '9.78006E+12'],
  ['isbn', '0000000000'],
  ['publisher', 'x'.repeat(2001)],
])('loses only a bad %s, with a warning (%#)', async (header, cell) => {
  const { fields, warnings } = await readColumn(header, [cell]);
  expect(fields).toEqual([{ title: 'Emma', authors: [], categories: [] }]);
  expect(warnings).toEqual([expect.stringContaining(`2: Column "${header}": `)]);
});

it('rejects a row that would be stored under the wrong id, or shown to the wrong people', async () => {
  const { books, problems } = await read('id,title,allow,deny\n1.2E+15,A,,\n2,B,staff,\n3,C,,everyone\n4,NA,,\n');
  expect(books).toEqual([]);
  expect(problems).toEqual(
    ['rounded', 'access.allow', 'access.deny', 'title'].map((word) => expect.stringContaining(word)),
  );
});

it('keeps a comma inside the name of a group', async () => {
  const { fields } = await readColumn('deny', ['group:cn=staff,dc=org, user:1']);
  expect(fields[0]?.access).toEqual({ allow: [], deny: ['group:cn=staff,dc=org', 'user:1'] });
});
