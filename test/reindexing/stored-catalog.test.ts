import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { dropIndices, onEngine, startGateway, uniquePrefix } from '../support/gateway.ts';
import { commandsOn, ndjson } from '../writes/commands.ts';
import { expectChildrenToMatch, idsWhere, mutations, named, numbered, writtenBy } from '../writes/stored.ts';

// What format 1 wrote. It is never regenerated: a new format adds a fixture beside it.
const fixture = JSON.parse(readFileSync(new URL('../fixtures/catalog-format-1.json', import.meta.url), 'utf8'));
const prefix = uniquePrefix();

/** As a snapshot would, this keeps sequence numbers too: a write that changes nothing fills each gap. */
async function restore(name, { settings, mappings, aliases, documents }) {
  const prefixed = Object.entries(aliases).map(([alias, options]) => [prefix + alias, options]);
  await onEngine('PUT', `/${prefix}${name}`, { settings, mappings, aliases: Object.fromEntries(prefixed) });
  const lines = numbered(documents.at(-1)._seq_no + 1, (seqNo) => {
    const { _id, _routing: routing, _version: version, _source } = documents.find((one) => one._seq_no === seqNo) ?? {};
    return _id
      ? [{ index: { _id, routing, version, version_type: 'external' } }, _source]
      : [{ delete: { _id: 'gap' } }];
  });
  expect((await onEngine('POST', `/${prefix}${name}/_bulk?refresh=true`, ndjson(lines.flat()))).errors).toBe(false);
}

let gateway;
beforeAll(async () => {
  await Promise.all(Object.entries(fixture).map(([name, index]) => restore(name, index)));
  gateway = await startGateway({ prefix });
});
afterAll(async () => {
  await gateway?.close();
  await dropIndices(prefix);
});

async function expectWhole() {
  const { books, staff } = await gateway.admin(`{
    books(search: { text: "maranon" }, where: { authors: { some: { lastName: { eq: "van Dam" } } } }) {
      nodes {
        id isbn title publishedDate rating categories { name parent } authors { nodes { name } }
        comments { position text status } sales { nodes { category price location { lat lon } } }
      }
    }
    staff: book(id: "staff") { access { allow deny } }
  }`);
  expect(books.nodes).toEqual([
    {
      id: 'tides',
      isbn: '9780306406157',
      title: 'A Ledger of Tides',
      publishedDate: '1999-04-01',
      rating: 4.5,
      categories: [{ name: 'Sea Stories', parent: 'Fiction' }],
      authors: { nodes: named('Inés Marañón', 'Piet van Dam') },
      comments: [
        { position: '1', text: 'Worth reading.', status: 'APPROVED' },
        { position: '1.1', text: 'Twice.', status: 'PENDING' },
      ],
      sales: { nodes: [{ category: 'Sea Stories', price: 12.5, location: { lat: 52.4, lon: 4.9 } }] },
    },
  ]);
  expect(staff.access).toEqual({ allow: ['group:staff'], deny: ['user:bob'] });
  expect(await gateway.data('{ books { totalCount } }')).toEqual({ books: { totalCount: 2 } });
  await expectChildrenToMatch(prefix);
}

test('opens a catalog of format 1 whole', expectWhole);

test('writes to it, and knows a book without an id again', async () => {
  const input = { title: 'Salt and Paper', publishedDate: '2004-01-01', authors: named('Piet van Dam') };
  const { id } = (await gateway.admin(mutations.save, { input })).saveBook;
  await gateway.admin(mutations.update, { id, patch: { authors: named('New Credit') } });
  expect(await idsWhere(gateway, writtenBy('New Credit'))).toEqual([id]);
  await expectWhole();
});

test('reindexes it', async () => {
  const { indices } = await commandsOn(prefix).json(['reindex']);
  expect(indices.map(({ to }) => to)).toEqual([`${prefix}catalog-2`, `${prefix}sales-2`]);
  await expectWhole();
});
