import { afterAll, beforeAll, expect, test } from 'vitest';
import { startGateway } from '../support/gateway.ts';
import { commandsOn } from '../writes/commands.ts';
import { expectChildrenToMatch, mutations, named, numbered } from '../writes/stored.ts';

const books = [
  {
    id: '007',
    isbn: '0-306-40615-2',
    title: '=HYPERLINK("x")',
    description: 'Two\r\nlines, "quoted"; 日本語 🙂',
    publisher: 'NA',
    publishedDate: '0800-12-25',
    rating: 4.37,
    reviewCount: 0,
    categories: [{ name: 'A; B', parent: 'C > D' }],
    authors: [{ name: 'Mao Zedong', firstName: 'Zedong', lastName: 'Mao' }, { name: 'Simon & Schuster, Inc.' }],
  },
  { id: 'hidden', title: '1984', access: { allow: ['group:staff'], deny: ['user:ann'] } },
  // More than one page of the export.
  ...numbered(510, (at) => ({ title: `Plain ${at}`, authors: named('Ann Plain') })),
];

let original;
beforeAll(async () => {
  original = await startGateway({ shards: 2 });
  await original.saveBooks(books);
  const { addComment } = await original.admin(mutations.comment, { bookId: 'hidden', text: 'First' });
  await original.admin(mutations.comment, { bookId: 'hidden', parentId: addComment.id, text: 'A reply' });
  await original.admin(mutations.moderate, { bookId: 'hidden', id: addComment.id, status: 'APPROVED' });
});
afterAll(() => original.close());

async function contentsOf({ prefix }) {
  const stored = await expectChildrenToMatch(prefix);
  return new Map(stored.map(({ version: _, savedAt: __, ...book }) => [book.id, book]));
}

async function roundTrip(format) {
  const { code, stdout } = await commandsOn(original.prefix).run(['export', '--format', format]);
  expect(code).toBe(0);
  const copy = await startGateway();
  try {
    const summary = await commandsOn(copy.prefix).json(['import', '-'], { input: stdout });
    expect(summary).toMatchObject({ rows: books.length, added: books.length, warnings: 0 });
    return { text: stdout, contents: await contentsOf(copy) };
  } finally {
    await copy.close();
  }
}

test('gives back the same catalog through NDJSON, comments and access lists included', async () => {
  expect((await roundTrip('ndjson')).contents).toEqual(await contentsOf(original));
});

test('gives back all but comments through CSV, in which no cell is a formula', async () => {
  const { text, contents } = await roundTrip('csv');
  const expected = await contentsOf(original);
  expected.get('hidden').comments = [];
  expect(contents).toEqual(expected);
  expect(text).toContain(`"'=HYPERLINK`);
});
