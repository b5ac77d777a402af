import { afterAll, beforeAll, expect, test } from 'vitest';
import { onEngine, startGateway, tokenFor } from '../support/gateway.ts';
import { expectChildrenToMatch, idsWhere, mutations, named, numbered, writtenBy } from './stored.ts';

let gateway;
let token;
beforeAll(async () => {
  gateway = await startGateway({ shards: 2 });
  token = await tokenFor('clerk', { scopes: ['write'] });
  // Only a write's own refresh can then make it visible.
  await onEngine('PUT', `/${gateway.prefix}catalog,${gateway.prefix}sales/_settings`, { refresh_interval: -1 });
});
afterAll(() => gateway.close());

const attempt = (mutation, variables) => gateway.request(mutation, variables, { token });
const save = async (input) => (await gateway.admin(mutations.save, { input })).saveBook;
const fields = `id isbn title description publisher publishedDate language rating reviewCount
  categories { name parent } authors { nodes { name firstName lastName } } access { allow deny }`;
const read = async (id) => (await gateway.admin(`query ($id: ID!) { book(id: $id) { ${fields} } }`, { id })).book;

const whole = {
  isbn: '9780060853983',
  title: 'Good Omens',
  description: 'The world ends on a Saturday.',
  publisher: 'Gollancz',
  publishedDate: '1990-05-01',
  language: 'en',
  rating: 4.25,
  reviewCount: 1200,
  categories: [{ name: 'Fantasy', parent: 'Fiction' }],
  access: { allow: [], deny: ['user:crowley'] },
};

test('answers a save with the book that the next read gives', async () => {
  const input = {
    id: 'whole',
    ...whole,
    authors: [{ name: 'Neil Gaiman' }, { firstName: 'Terry', lastName: 'Pratchett' }],
  };
  const { saveBook } = await gateway.admin(`mutation ($input: BookInput!) { saveBook(input: $input) { ${fields} } }`, {
    input,
  });
  const nodes = [
    { name: 'Neil Gaiman', firstName: 'Neil', lastName: 'Gaiman' },
    { name: 'Terry Pratchett', firstName: 'Terry', lastName: 'Pratchett' },
  ];
  expect(saveBook).toEqual({ id: 'whole', ...whole, authors: { nodes } });
  expect(await read('whole')).toEqual(saveBook);
  expect(await idsWhere(gateway, writtenBy('Terry Pratchett'))).toEqual(['whole']);
});

test.each([
  ['with authors', named('Ann Seen')],
  ['without authors', []],
])('shows each save, update and delete of a book %s to the next search', async (id, authors) => {
  await save({ id, title: 'Seen', publisher: 'saved', authors });
  expect(await idsWhere(gateway, { publisher: { eq: 'saved' } })).toEqual([id]);
  await gateway.admin(mutations.update, { id, patch: { publisher: 'updated' } });
  expect(await idsWhere(gateway, { publisher: { eq: 'updated' } })).toEqual([id]);
  expect(await gateway.admin(mutations.delete, { id })).toEqual({ deleteBook: true });
  expect(await read(id)).toBeNull();
  expect(await gateway.admin(mutations.delete, { id })).toEqual({ deleteBook: false });
  await expectChildrenToMatch(gateway.prefix);
});

test('replaces fields and authors on a save, and keeps comments and the access list', async () => {
  await save({ id: 'again', ...whole, authors: named('One A', 'Two B', 'Three C') });
  await gateway.admin(mutations.comment, { bookId: 'again', text: 'Kept' });
  await save({ id: 'again', title: 'Bare', authors: named('Four D') });
  expect(await read('again')).toMatchObject({ isbn: null, rating: null, categories: [], access: whole.access });
  expect(await gateway.admin('{ book(id: "again") { comments { text } } }')).toEqual({
    book: { comments: [{ text: 'Kept' }] },
  });
  expect(await idsWhere(gateway, writtenBy('Three C'))).toEqual([]);
  await expectChildrenToMatch(gateway.prefix);
});

test('leaves a field alone that a patch omits, and clears one that it sets to null', async () => {
  await save({ id: 'patched', ...whole, authors: named('Ann Patch') });
  await gateway.admin(mutations.update, { id: 'patched', patch: { rating: 0, publisher: null, authors: null } });
  expect(await read('patched')).toEqual({
    id: 'patched',
    ...whole,
    rating: 0,
    publisher: null,
    authors: { nodes: [] },
  });
  await gateway.admin(mutations.update, { id: 'patched', patch: { access: null } });
  expect((await read('patched')).access).toEqual({ allow: [], deny: [] });
  expect((await attempt(mutations.update, { id: 'patched', patch: { title: null } })).codes).toEqual([
    'BAD_USER_INPUT',
  ]);
  expect((await attempt(mutations.update, { id: 'absent', patch: { rating: 1 } })).codes).toEqual(['NOT_FOUND']);
});

test('gives a deleted book that is saved again its new authors', async () => {
  await save({ id: 'back', title: 'Back', authors: named('Old One', 'Old Two') });
  await gateway.admin(mutations.delete, { id: 'back' });
  await save({ id: 'back', title: 'Back', authors: named('New One') });
  expect(await idsWhere(gateway, writtenBy('New One'))).toEqual(['back']);
  await expectChildrenToMatch(gateway.prefix);
});

test('refuses a stale ifVersion, and does not count a comment as a change', async () => {
  const input = { id: 'versioned', title: 'First' };
  expect((await attempt(mutations.save, { input, ifVersion: 'none yet' })).codes).toEqual(['CONFLICT']);
  const { version } = await save(input);
  await gateway.admin(mutations.comment, { bookId: input.id, text: 'No change' });
  const { updateBook } = await gateway.admin(mutations.update, {
    id: input.id,
    patch: { title: 'Second' },
    ifVersion: version,
  });
  expect(updateBook.version).not.toBe(version);
  expect((await attempt(mutations.save, { input, ifVersion: version })).codes).toEqual(['CONFLICT']);
  expect((await attempt(mutations.update, { id: input.id, patch: { rating: 1 }, ifVersion: version })).codes).toEqual([
    'CONFLICT',
  ]);
  expect(await read(input.id)).toMatchObject({ title: 'Second', rating: null });
});

test('takes every spelling of an ISBN for the same one, and lets two books share it', async () => {
  const spellings = ['0-306-40615-2', '0306406152', '978-0-306-40615-7'];
  for (const isbn of spellings) expect((await save({ isbn, title: 'Shared' })).id).toBe('9780306406157');
  await save({ id: 'twin', isbn: spellings[0], title: 'Shared' });
  for (const eq of spellings) expect(await idsWhere(gateway, { isbn: { eq } })).toEqual(['9780306406157', 'twin']);
});

test('gives one id to a book without id or ISBN, whatever its case and accents', async () => {
  const first = await save({ title: 'Cien años', authors: named('García Márquez') });
  expect((await save({ title: 'CIEN ANOS', authors: named('garcia marquez') })).id).toBe(first.id);
});

test.each(['a/b?c#d', 'x,y', ' spaced ', '_all', '日本語', 'whole~1', 'é'.repeat(240)])(
  'saves, finds and deletes a book under the id %.20s',
  async (id) => {
    await save({ id, title: 'Odd', authors: named('Odd Id') });
    expect(await idsWhere(gateway, writtenBy('Odd Id'))).toEqual([id]);
    expect(await gateway.admin(mutations.delete, { id })).toEqual({ deleteBook: true });
    await expectChildrenToMatch(gateway.prefix);
  },
);

test.each([
  ['isbn', '9780306406158', 'BAD_USER_INPUT'],
  ['title', ' ', 'BAD_USER_INPUT'],
  ['rating', 5.5, 'BAD_USER_INPUT'],
  ['reviewCount', -1, 'BAD_USER_INPUT'],
  ['access', { deny: ['staff'] }, 'BAD_USER_INPUT'],
  ['authors', numbered(201, (at) => ({ name: `Author ${at}` })), 'LIMIT_EXCEEDED'],
  ['categories', numbered(101, (at) => ({ name: `Category ${at}` })), 'LIMIT_EXCEEDED'],
])('refuses a bad %s by name, and writes nothing', async (field, value, code) => {
  const { codes, errors } = await attempt(mutations.save, { input: { id: 'bad', title: 'Bad', [field]: value } });
  expect(codes).toEqual([code]);
  expect(errors[0].message).toContain(field);
  expect(await read('bad')).toBeNull();
});

test('stores a book that is at every limit', async () => {
  const long = (at) => ({ name: `${at} `.padEnd(2000, '語') });
  const input = { id: 'full', title: long(0).name, description: 'word '.repeat(20_000), publishedDate: '0001-01-01' };
  await save({ ...input, authors: numbered(200, long), categories: numbered(100, long) });
  expect(await idsWhere(gateway, { authors: { count: { gte: 200 } } })).toEqual(['full']);
  await gateway.admin(mutations.delete, { id: 'full' });
});

test('answers each input of saveBooks in order, past a bad one, and lets the later of two win', async () => {
  const inputs = [
    { id: 'many-1', title: 'Early', authors: named('Early One', 'Early Two') },
    { id: 'many-2', title: 'Bad', rating: 9 },
    { id: 'many-3', title: 'Other' },
    { id: 'many-1', title: 'Late', authors: named('Late One') },
  ];
  const { saveBooks } = await gateway.admin(mutations.saveMany, { inputs });
  expect(saveBooks.map(({ book, error }) => book?.title ?? error.code)).toEqual([
    'Early',
    'BAD_USER_INPUT',
    'Other',
    'Late',
  ]);
  expect((await read('many-1')).title).toBe('Late');
  await expectChildrenToMatch(gateway.prefix);
});

test('takes from 0 to 1,000 inputs in saveBooks, and no more', async () => {
  const inputs = numbered(1001, (at) => ({ id: `limit-${at}`, title: 'Limit' }));
  expect((await attempt(mutations.saveMany, { inputs })).codes).toEqual(['LIMIT_EXCEEDED']);
  expect(await read('limit-0')).toBeNull();
  expect(await gateway.admin(mutations.saveMany, { inputs: [] })).toEqual({ saveBooks: [] });
  const { saveBooks } = await gateway.admin(mutations.saveMany, { inputs: inputs.slice(1) });
  expect(saveBooks.map(({ book }) => book.id)).toEqual(inputs.slice(1).map(({ id }) => id));
});

test('lets each mutation of one operation see the one before it', async () => {
  const result = await gateway.admin(`mutation {
    a: saveBook(input: { id: "serial", title: "One", authors: [{ name: "Serial One" }] }) { ...Credits }
    b: updateBook(id: "serial", patch: { title: "Two", authors: [{ name: "Serial Two" }] }) { ...Credits }
  } fragment Credits on Book { authors(where: { name: { match: "serial" } }) { nodes { name book { title } } } }`);
  expect(result.a.authors.nodes).toEqual([{ name: 'Serial One', book: { title: 'One' } }]);
  expect(result.b.authors.nodes).toEqual([{ name: 'Serial Two', book: { title: 'Two' } }]);
});

test("records a sale once under its id, with the book's first category", async () => {
  await save({ id: 'sold', title: 'Sold', categories: named('First', 'Second') });
  const input = {
    id: 'sale-1',
    bookId: 'sold',
    price: 9.5,
    time: '2020-01-01T12:00:00+02:00',
    location: { lat: 1, lon: 2 },
  };
  await gateway.admin(mutations.sell, { input });
  const { recordSale } = await gateway.admin(mutations.sell, { input });
  expect(recordSale).toEqual({ id: 'sale-1', bookId: 'sold', category: 'First', price: 9.5 });
  const { sales } = await gateway.admin('{ sales { nodes { time location { lat lon } book { title } } } }');
  expect(sales.nodes).toEqual([
    { time: '2020-01-01T10:00:00.000Z', location: input.location, book: { title: 'Sold' } },
  ]);
});

test.each([
  [{ bookId: 'absent' }, 'NOT_FOUND'],
  [{ price: -1 }, 'BAD_USER_INPUT'],
  [{ location: { lat: 91, lon: 0 } }, 'BAD_USER_INPUT'],
])('refuses a sale with %j', async (fault, code) => {
  expect((await attempt(mutations.sell, { input: { bookId: 'whole', price: 1, ...fault } })).codes).toEqual([code]);
});
