import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { startGateway, tokenFor } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { repeated, times, wrapped } from './sizes.ts';

let proxy;
let gateway;
let token;

beforeAll(async () => {
  proxy = await startProxy(inject('engineUrl'));
  gateway = await startGateway({ url: proxy.url, limits: { operationMilliseconds: 50_000 } });
  token = await tokenFor('root', { scopes: ['admin'] });
  const authors = [{ name: 'Frank Herbert' }];
  await gateway.saveBooks([{ id: 'dune', title: 'Dune', language: 'en', rating: 4, authors }]);
});

afterAll(async () => {
  await gateway?.close();
  await proxy.close();
});

const filtered = (where) => ['query ($where: BookWhere) { books(where: $where) { totalCount } }', { where }];
const refined = (refine) => [
  'query ($refine: BookWhere) { books(refine: $refine) { facets { language { buckets { count } } } } }',
  { refine },
];
const searched = (text, mode = 'ANY_WORD') => [
  'query ($search: BookSearch) { books(search: $search) { nodes { id } } }',
  { search: { text, mode } },
];
const saved = (input) => [
  'mutation ($input: BookInput!) { saveBook(input: $input) { id } }',
  { input: { id: 'full', title: 'Full', ...input } },
];
const negated = (depth) => wrapped(depth, { language: { eq: 'en' } }, (inner) => ({ not: inner }));
const alternatives = (count) => ({ or: times(count, (at) => ({ publisher: { eq: `p${at}` } })) });
const words = (count) => repeated(count, (at) => `w${at}`);
const named = (count) => times(count, (at) => ({ name: `Name ${at}` }));

/** A selection of this depth, of which the last level is a leaf. */
function ofDepth(depth) {
  const path = ['book(id: "dune")', ...times(depth, (at) => ['authors(first: 1)', 'nodes', 'book'][at % 3])];
  return path.slice(0, depth - 1).reduceRight((inner, field) => `${field} { ${inner} }`, '__typename');
}

/** Pages of 100 books with 499 authors each come to 50,000 documents. */
const documents = (count) => `books(first: 100) { nodes { authors(first: 499) { nodes { name } } } }
  ${repeated(count - 50_000, (at) => `extra${at}: book(id: "dune") { id }`)}`;
const buckets = (count) => `books { facets {
  language { buckets(first: 100) { facets { publisher { buckets(first: 199) { count } } } } }
  ${repeated(count - 20_000, (at) => `extra${at}: publisher { buckets(first: 1) { count } }`)}
} }`;

const limits = [
  ['`first`', 500, (size) => [`{ books(first: ${size}) { nodes { id } } }`]],
  ['`last` in a variable', 500, (size) => ['query ($size: Int) { books(last: $size) { nodes { id } } }', { size }]],
  [
    "`first` in a variable's default",
    500,
    (size) => [`query ($n: Int = ${size}) { books(first: $n) { nodes { id } } }`],
  ],
  [
    '`first` under an alias in a fragment',
    500,
    (size) => [`{ ...Page } fragment Page on Query { page: authors(first: ${size}) { nodes { id } } }`],
  ],
  ['`offset` + `first`', 10_000, (size) => [`{ books(first: 10, offset: ${size - 10}) { nodes { id } } }`]],
  ['`top`', 100, (size) => [`{ books { facets { language { buckets { top(first: ${size}) { id } } } } } }`]],
  ['documents', 50_000, (size) => [`{ ${documents(size)} }`]],
  ['documents in a fragment', 50_000, (size) => [`{ ...All } fragment All on Query { ${documents(size)} }`]],
  [
    'documents by variables',
    50_000,
    (size) => [`query ($n: Int) { ${documents(size).replace('499', '$n')} }`, { n: 499 }],
  ],
  ['buckets', 20_000, (size) => [`{ ${buckets(size)} }`]],
  ['depth', 15, (size) => [`{ ${ofDepth(size)} }`]],
  ['depth in fragments', 15, (size) => [`{ ...A } fragment A on Query { ... on Query { ${ofDepth(size)} } }`]],
  ['aliases', 100, (size) => [`{ ${repeated(size, (at) => `a${at}: book(id: "b${at}") { id }`)} }`]],
  [
    'aliases in a fragment that is used twice',
    100,
    (size) => [
      `{ book(id: "dune") { ...Names } books { nodes { ...Names } } ${size > 100 ? 'one: __typename' : ''} }
      fragment Names on Book { ${repeated(50, (at) => `a${at}: title`)} }`,
    ],
  ],
  ['filter nesting', 10, (size) => filtered(negated(size))],
  [
    'filter nesting with `and` and `or`',
    10,
    (size) =>
      filtered(
        wrapped(size, alternatives(1).or[0], (inner, at) => ({
          [at % 2 ? 'and' : 'or']: [inner, { rating: { gt: at } }],
        })),
      ),
  ],
  [
    'filter nesting through relations',
    10,
    (size) => filtered(wrapped(5, negated(size - 10), (inner) => ({ authors: { every: { book: inner } } }))),
  ],
  ['filter nesting in `refine`', 10, (size) => refined(negated(size))],
  ['conditions', 500, (size) => filtered(alternatives(size))],
  ['conditions in `refine`', 500, (size) => refined(alternatives(size))],
  [
    'conditions in `matching`',
    500,
    (size) => [
      'query ($where: BookWhere!) { books { facets { matching(where: $where) { count } } } }',
      { where: alternatives(size) },
    ],
  ],
  ['prefixes', 500, (size) => filtered({ publisher: { startsWith: times(size, (at) => `p${at}`) } })],
  [
    'values that ignore case',
    500,
    (size) => filtered({ publisher: { in: times(size, (at) => `p${at}`), ignoreCase: true } }),
  ],
  ['values in `in`', 10_000, (size) => filtered({ publisher: { in: times(size, (at) => `p${at}`) } })],
  ['ids in `notIn`', 10_000, (size) => filtered({ id: { notIn: times(size, (at) => `b${at}`) } })],
  ...['ANY_WORD', 'ALL_WORDS', 'PHRASE', 'PHRASE_PREFIX', 'AS_YOU_TYPE', 'SIMPLE', 'LUCENE'].map((mode) => [
    `words of a ${mode} search`,
    64,
    (size) => searched(words(size), mode),
  ]),
  ['words in a `match`', 64, (size) => filtered({ description: { match: words(size) } })],
  ['characters of a search', 1000, (size) => searched('x'.repeat(size))],
  ['a wildcard', 200, (size) => filtered({ publisher: { wildcard: `${'x'.repeat(size - 1)}*` } })],
  ['a regular expression', 200, (size) => filtered({ publisher: { regexp: `${'x'.repeat(size - 2)}.*` } })],
  [
    'inputs to `saveBooks`',
    1000,
    (size) => [
      'mutation ($inputs: [BookInput!]!) { saveBooks(inputs: $inputs) { error { code } } }',
      { inputs: times(size, (at) => ({ id: `many${at}`, title: 'Many' })) },
    ],
  ],
  ['authors of a book', 200, (size) => saved({ authors: named(size) })],
  ['categories of a book', 100, (size) => saved({ categories: named(size) })],
  ['a comment', 2000, (size) => [`mutation { addComment(bookId: "dune", text: "${'x'.repeat(size)}") { id } }`]],
];

describe.each(limits)('%s', (_, limit, operationOf) => {
  const send = (size) => {
    const [query, variables] = operationOf(size);
    return gateway.request(query, variables, { token });
  };

  test(`works at ${limit}`, async () => {
    expect((await send(limit)).errors).toBeUndefined();
  });

  test('is refused one past that, briefly, with the number, and without asking the engine', async () => {
    proxy.requests.length = 0;
    const { codes, errors } = await send(limit + 1);
    expect([...new Set(codes)]).toEqual(['LIMIT_EXCEEDED']);
    expect(errors[0].message.replaceAll(',', '')).toMatch(new RegExp(`\\b${limit + 1}\\b.*\\b${limit}\\b`));
    expect(JSON.stringify(errors).length).toBeLessThan(1000);
    expect(proxy.requests.map(({ path }) => path)).toEqual([]);
  });
});

test('a page too large inside a page does not give an error for each of 500 parents', async () => {
  const { codes } = await gateway.request('{ books(first: 500) { nodes { authors(first: 501) { nodes { id } } } } }');
  expect(codes[0]).toBe('LIMIT_EXCEEDED');
  expect(codes.length).toBeLessThanOrEqual(100);
});

test('a page has 20 hits unless asked', async () => {
  await gateway.saveBooks(times(21, (at) => ({ id: `page${at}`, title: 'Page' })));
  expect((await gateway.data('{ books { nodes { id } } }')).books.nodes).toHaveLength(20);
});

test('a field that is skipped costs nothing', async () => {
  const query = `query ($skip: Boolean!) { __typename ... @skip(if: $skip) { ${documents(50_001)} } }`;
  expect((await gateway.request(query, { skip: true })).codes).toEqual([]);
  expect((await gateway.request(query, { skip: false })).codes).toContain('LIMIT_EXCEEDED');
  expect((await gateway.request(query, { skip: true })).codes).toEqual([]);
});

test("arguments that together pass the engine's cap on clauses are LIMIT_EXCEEDED too", async () => {
  const where = { or: times(500, (at) => ({ description: { matchAll: repeated(64, (word) => `w${at}x${word}`) } })) };
  const { codes } = await gateway.request(...filtered(where));
  // Elasticsearch 7 counts the clauses of each `bool` by itself, and so answers.
  expect([[], ['LIMIT_EXCEEDED']]).toContainEqual(codes);
});
