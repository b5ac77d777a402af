// Imports 10,000 real books, and holds what the API says of them to the file.
// Usage: ELASTICSEARCH_URL=... npx tsx checks/goodbooks.ts DATA_FOLDER
import { deepStrictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { runCommand, startServing } from '../test/support/command.ts';

const [folder] = process.argv.slice(2);
const url = process.env.ELASTICSEARCH_URL;
if (!folder || !url) {
  console.error('Usage: ELASTICSEARCH_URL=... npx tsx checks/goodbooks.ts DATA_FOLDER');
  process.exit(2);
}

const file = join(folder, 'books/goodbooks-10k.csv');
const rows = parse<Record<string, string>>(readFileSync(file), { columns: true });
const prefix = `goodbooks-${process.pid}-`;
const target = ['--url', url, '--prefix', prefix];
const columns = {
  id: 'book_id',
  isbn: 'isbn',
  publishedDate: 'original_publication_year',
  language: 'language_code',
  rating: 'average_rating',
  reviewCount: 'ratings_count',
};

const byBytes = (one: string, other: string) => Buffer.compare(Buffer.from(one), Buffer.from(other));

function check(promise: string, actual: unknown, expected: unknown) {
  deepStrictEqual(actual, expected);
  console.log(`ok: ${promise}`);
}

function topAuthors(size: number) {
  const counts = new Map<string, number>();
  for (const { authors } of rows) {
    const names = new Set(authors.split(/,(?! *[JS]r\b)/).map((name) => name.trim().replace(/\s+/g, ' ')));
    for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return [...counts]
    .map(([value, count]) => ({ value, count }))
    .sort((one, other) => other.count - one.count || byBytes(one.value, other.value))
    .slice(0, size);
}

async function checkServed(address: string) {
  async function ask(query: string, variables = {}) {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(address, { method: 'POST', headers, body: JSON.stringify({ query, variables }) });
    const { data, errors } = await response.json();
    deepStrictEqual(errors, undefined);
    return data.books;
  }

  async function walk(forward: boolean) {
    const query = `query ($cursor: String) {
      books(orderBy: { field: RATING }, ${forward ? 'first: 97, after' : 'last: 97, before'}: $cursor) {
        nodes { id }
        pageInfo { ${forward ? 'more: hasNextPage cursor: endCursor' : 'more: hasPreviousPage cursor: startCursor'} }
      }
    }`;
    const pages: string[][] = [];
    for (let next = { more: true, cursor: null }; next.more && pages.length <= rows.length / 97; ) {
      const { nodes, pageInfo } = await ask(query, { cursor: next.cursor });
      pages.push(nodes.map(({ id }) => id));
      next = pageInfo;
    }
    return (forward ? pages : pages.reverse()).flat();
  }

  check('totalCount is 10,000', await ask('{ books { totalCount } }'), { totalCount: 10_000 });

  const byRating = rows
    .toSorted(
      (one, other) => Number(one.average_rating) - Number(other.average_rating) || byBytes(one.book_id, other.book_id),
    )
    .map((row) => row.book_id);
  check('a walk forward by rating meets each book once, in order', await walk(true), byRating);
  check('a walk backward does too', await walk(false), byRating);

  const top = topAuthors(100);
  const { facets } = await ask('{ books { facets { authors { name { buckets(first: 100) { value count } } } } } }');
  check('the top 100 authors and their counts are those of the file', facets.authors.name.buckets, top);

  const credited =
    'query ($value: String) { books(where: { authors: { some: { name: { eq: $value } } } }) { totalCount } }';
  const totals = await Promise.all(top.map(async ({ value }) => (await ask(credited, { value })).totalCount));
  check(
    'a filter on each of them finds as many books',
    totals,
    top.map(({ count }) => count),
  );
}

try {
  const flags = Object.entries(columns).flatMap(([field, header]) => ['--column', `${field}=${header}`]);
  const { code, stderr } = await runCommand(['import', file, ...flags, ...target]);
  if (code !== 0) throw new Error(`The import ended with ${code}:\n${stderr}`);
  const server = await startServing(['serve', ...target]);
  await checkServed(server.url).finally(server.stop);
} finally {
  const indices = Object.keys(await (await fetch(`${url}/${prefix}*/_settings`)).json());
  if (indices.length > 0) await fetch(`${url}/${indices.join(',')}`, { method: 'DELETE' });
}
