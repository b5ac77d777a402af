import { createHash } from 'node:crypto';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { PersistedQueryLink } from '@apollo/client/link/persisted-queries';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startGateway, tokenFor } from '../support/gateway.ts';

const title = 'query ($id: ID!) { book(id: $id) { title } }';
const deletion = 'mutation { deleteBook(id: "dune") }';
const variables = { id: 'dune' };
const dune = { data: { book: { title: 'Dune' } } };
const sha256 = (text) => createHash('sha256').update(text).digest('hex');
let folder;
let open;
let strict;

async function post(gateway, body) {
  const headers = { 'content-type': 'application/json' };
  return (await fetch(gateway.url, { method: 'POST', headers, body: JSON.stringify(body) })).json();
}

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'facetgate-persisted-'));
  await mkdir(join(folder, 'books'));
  await writeFile(join(folder, 'books/title.graphql'), title);
  await writeFile(join(folder, 'delete.graphql'), deletion);
  open = await startGateway({ persisted: { from: folder } });
  strict = await startGateway({ prefix: open.prefix, persisted: { from: folder, only: true } });
  await open.saveBooks([{ id: 'dune', title: 'Dune' }]);
});

afterAll(async () => {
  await strict?.close();
  await open?.close();
  await rm(folder, { recursive: true });
});

test('a file of the folder goes by its name and by its hash', async () => {
  expect(await post(strict, { documentId: 'books/title', variables })).toEqual(dune);
  const extensions = { persistedQuery: { version: 1, sha256Hash: sha256(title) } };
  expect(await post(strict, { extensions, variables })).toEqual(dune);
});

test('a GET runs a persisted query, but no persisted mutation', async () => {
  const headers = { authorization: `Bearer ${await tokenFor('root', { scopes: ['admin'] })}` };
  const get = (params) => fetch(`${strict.url}?${new URLSearchParams(params)}`, { headers });
  expect((await get({ documentId: 'delete' })).status).toBe(405);
  expect(await (await get({ documentId: 'books/title', variables: JSON.stringify(variables) })).json()).toEqual(dune);
});

test.for([
  ['GraphQL Code Generator', { abc: title }],
  ['Apollo', { format: 'apollo-persisted-query-manifest', version: 1, operations: [{ id: 'abc', body: title }] }],
])('reads a manifest of %s', async ([name, manifest], { onTestFinished }) => {
  const from = join(folder, `${name}.json`);
  await writeFile(from, JSON.stringify(manifest));
  const gateway = await startGateway({ prefix: open.prefix, persisted: { from, only: true } });
  onTestFinished(() => gateway.close());
  expect(await post(gateway, { documentId: 'abc', variables })).toEqual(dune);
});

test.each([
  ['any other operation', { query: '{ books { totalCount } }' }, 'FORBIDDEN'],
  ['another operation under a known id', { documentId: 'books/title', query: '{ books { totalCount } }' }, 'FORBIDDEN'],
  ['an unknown id', { documentId: 'constructor' }, 'NOT_FOUND'],
  ['an id that is no string', { documentId: 1 }, 'BAD_USER_INPUT'],
])('with `only`, refuses %s', async (_, body, code) => {
  const { data, errors } = await post(strict, body);
  expect([data, errors[0].extensions.code]).toEqual([undefined, code]);
});

test("without `only`, Apollo Client's link falls back to the text of an unknown operation", async () => {
  const link = new PersistedQueryLink({ sha256 }).concat(new HttpLink({ uri: open.url }));
  const { data } = await new ApolloClient({ link, cache: new InMemoryCache() }).query({
    query: gql`{ books { totalCount } }`,
  });
  expect(data.books.totalCount).toBe(1);
});
