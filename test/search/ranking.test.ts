import { afterAll, beforeAll, expect, it } from 'vitest';
import { startGateway } from '../support/gateway.ts';

let gateway;
const book = (title, author) => ({ id: title, title, authors: [{ name: author }] });

beforeAll(async () => {
  gateway = await startGateway();
  await gateway.saveBooks([
    book('Storm (The Long Weather Chronicles, Book the First, #1)', 'Ada Quill'),
    book('Storm Warning', 'Bo Reed'),
    book('After the Storm', 'Cy Marsh'),
    book('Quill', 'Di Storm'),
    book('Harbour Lights', 'Ada Quill'),
  ]);
});
afterAll(() => gateway.close());

async function best(search) {
  const { books } = await gateway.data(
    'query ($search: BookSearch) { books(search: $search, first: 1) { nodes { title } } }',
    { search },
  );
  return books.nodes[0]?.title;
}

it('puts a book first for its title without the bracketed series', async () => {
  expect(await best({ text: 'storm' })).toMatch(/^Storm \(/);
});

it("puts a book first for its title and its author's surname", async () => {
  expect(await best({ text: 'storm reed' })).toBe('Storm Warning');
});

it('puts a book first for its title with a typo', async () => {
  expect(await best({ text: 'harbuor lights', fuzziness: 'AUTO' })).toBe('Harbour Lights');
});
