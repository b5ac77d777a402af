import { expect } from 'vitest';
import { onEngine } from '../support/gateway.ts';

export const mutations = {
  save: 'mutation ($input: BookInput!, $ifVersion: String) { saveBook(input: $input, ifVersion: $ifVersion) { id version } }',
  saveMany:
    'mutation ($inputs: [BookInput!]!) { saveBooks(inputs: $inputs) { book { id title } error { code message } } }',
  update: `mutation ($id: ID!, $patch: BookPatch!, $ifVersion: String) {
    updateBook(id: $id, patch: $patch, ifVersion: $ifVersion) { id version } }`,
  delete: 'mutation ($id: ID!) { deleteBook(id: $id) }',
  updateWhere: `mutation ($where: BookWhere!, $patch: BookPatch!, $dryRun: Boolean) {
    updateBooks(where: $where, patch: $patch, dryRun: $dryRun) { matched changed failed } }`,
  deleteWhere: `mutation ($where: BookWhere!, $dryRun: Boolean) {
    deleteBooks(where: $where, dryRun: $dryRun) { matched changed failed } }`,
  comment: `mutation ($bookId: ID!, $parentId: ID, $text: String!) {
    addComment(bookId: $bookId, parentId: $parentId, text: $text) { id parentId level sequence position user text status } }`,
  moderate: `mutation ($bookId: ID!, $id: ID!, $status: CommentStatus!) {
    moderateComment(bookId: $bookId, id: $id, status: $status) { id status } }`,
  sell: 'mutation ($input: SaleInput!) { recordSale(input: $input) { id bookId category price } }',
};

export const named = (...names) => names.map((name) => ({ name }));

export const numbered = (count, make) => Array.from({ length: count }, (_, at) => make(at));

/** What the engine holds behind an alias or index, as its searches see it now. */
export async function storedDocuments(index) {
  const { hits } = await onEngine('POST', `/${index}/_search`, {
    size: 10_000,
    version: true,
    seq_no_primary_term: true,
  });
  expect(hits.hits.length).toBeLessThan(10_000);
  return hits.hits;
}

/** The stored books, and the child documents as `BOOK POSITION NAME`. */
export async function storedCatalog(prefix) {
  const sources = (await storedDocuments(`${prefix}catalog`)).map((hit) => hit._source);
  const children = sources.filter(({ join }) => join.parent);
  return {
    books: sources.filter(({ join }) => join === 'book'),
    children: children.map(({ join, position, name }) => `${join.parent} ${position} ${name}`).sort(),
  };
}

/** Every credit has its child document, and there is no other child. Gives the books. */
export async function expectChildrenToMatch(prefix) {
  const { books, children } = await storedCatalog(prefix);
  const credits = books.flatMap(({ id, credits }) => credits.map(({ position, name }) => `${id} ${position} ${name}`));
  expect(children).toEqual(credits.sort());
  return books;
}

/** The ids that a filter gives. */
export async function idsWhere(gateway, where) {
  const query = 'query ($where: BookWhere) { books(where: $where, first: 500) { nodes { id } } }';
  return (await gateway.admin(query, { where })).books.nodes.map(({ id }) => id).sort();
}

export const writtenBy = (name) => ({ authors: { some: { name: { eq: name } } } });
