import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readJsonArray } from '../../src/catalog/files/json-records.ts';
import { limits, read } from './read-file.ts';

const records = [
  { title: 'A "]}', authors: ['Ann Lee'], year: 2008 },
  { title: 1984, rating: '4,5', publisher: 'NA' },
];

it.each([
  ['NDJSON', records.map((record) => JSON.stringify(record)).join('\r\n\r\n')],
  ['an array', JSON.stringify(records)],
  ['an indented array', JSON.stringify(records, null, 2)],
  ['a wrapped array', JSON.stringify({ count: 2, books: records, next: { page: 2 } }, null, 2)],
  ['indented objects', records.map((record) => JSON.stringify(record, null, 2)).join('\n')],
])('reads %s, whatever the file is called', async (_, content) => {
  const { books, problems } = await read(content);
  expect(problems).toEqual([]);
  expect(books.map((book) => book.fields)).toMatchObject([
    { title: 'A "]}', authors: [{ name: 'Ann Lee' }], publishedDate: '2008-01-01' },
    { title: '1984', rating: 4.5, publisher: 'NA' },
  ]);
});

it('finds the records of an array wherever its chunks end', async () => {
  const property = fc.asyncProperty(fc.array(fc.jsonValue()), fc.integer({ min: 1, max: 9 }), async (values, size) => {
    const text = JSON.stringify(values, null, size % 2);
    async function* chunks() {
      for (let at = 0; at < text.length; at += size) yield text.slice(at, at + size);
    }
    const found: unknown[] = [];
    for await (const batch of readJsonArray(chunks(), 1e6)) found.push(...batch.map((each) => JSON.parse(each.text)));
    expect(found).toEqual(JSON.parse(text));
  });
  await fc.assert(property, { seed: 1 });
});

it('loses only the record that is broken or too large', async () => {
  const lines = ['{"title":"A"}', '{"title" "B"}', `{"title":"${'C'.repeat(200_000)}"}`, '7', '{"title":"D"}'];
  for (const content of [lines.join('\n'), `[${lines.join(',\n')}]`]) {
    const { titles, problems } = await read(content, { limits: { ...limits, importRowBytes: 100 } });
    expect(titles).toEqual(['A', 'D']);
    expect(problems).toEqual(
      [/^2: .*JSON/, /^3: .*limit/, /^4: .*not a book/].map((text) => expect.stringMatching(text)),
    );
  }
});

it.each([
  ['[{"title":"A"},', 'ends before'],
  ['[{"title":"A"},{"tit', 'ends before'],
  ['{"books":[\n{"title":"A"}]\n}\n{"books":[{"title":"B"}]}', 'more than one JSON document'],
])('says that books may be missing from %j', async (content, cause) => {
  expect(await read(content)).toMatchObject({ titles: ['A'], problems: [expect.stringContaining(cause)] });
});

it("keeps every digit of a numeric id, and takes Python's NaN for no value", async () => {
  const { books } = await read('{"id":9007199254740993,"title":"NaN,}","rating":NaN,}');
  expect(books).toEqual([{ id: '9007199254740993', fields: { title: 'NaN,}', authors: [], categories: [] } }]);
});

it('reads a key that only a late record has', async () => {
  const { books, file } = await read(`${'{"title":"A"}\n'.repeat(9000)}{"title":"B","Publisher":"P","price":1}`);
  expect(books.at(-1)?.fields.publisher).toBe('P');
  expect(file.ignored).toEqual(['price']);
});

it('rejects a misspelt access list, and only warns of bad comments', async () => {
  const result = await read('{"title":"A","access":{"alow":["user:1"]}}\n{"title":"B","comments":"nice"}');
  expect(result.problems).toEqual([expect.stringMatching(/^1: `access`/)]);
  expect(result.warnings).toEqual([expect.stringMatching(/^2: Column "comments"/)]);
  expect(result.books[0]).not.toHaveProperty('comments');
});

it('reads standard input', () => {
  const script = `
    const { openBookFile } = await import('${new URL('../../src/catalog/files/index.ts', import.meta.url)}');
    const file = await openBookFile('-', { limits: ${JSON.stringify(limits)} });
    for await (const rows of file.batches) for (const row of rows) console.log(row.book.id);
    await file.close();`;
  const input = '{"id":"a","title":"A"}\n{"id":"b","title":"B"}\n';
  const flags = ['--import', 'tsx', '--input-type=module', '--eval', script];
  expect(execFileSync(process.execPath, flags, { input, encoding: 'utf8' })).toBe('a\nb\n');
}, 60_000);
