import { describe, expect, it } from 'vitest';
import { useShelf } from './shelf.ts';

const times = (length, entry) => Array.from({ length }, (_, at) => entry(at));
const word = (at) => `word${at.toString(36).padStart(2, '0')}`;
const words = (length) => times(length, word).join(' ');
const wrapped = (depth, wrap, core) => times(depth, () => wrap).reduce((inner, step) => step(inner), core);

// Each word is within an edit or two of hundreds of others, in every field, so that fuzzy words expand.
const books = [
  {
    id: 'full',
    title: words(64),
    description: words(1200),
    publisher: 'é'.repeat(200),
    rating: 3,
    reviewCount: 9999,
    categories: [{ name: words(200) }],
    authors: [{ name: words(200), lastName: 'Last' }],
  },
  { id: 'other', title: 'Other' },
];
// These tests are about sizes, and a busy machine must not time them out.
const shelf = useShelf(books, { shards: 1, limits: { operationMilliseconds: 50_000 } });

const refusalWith = (actual, limit) => new RegExp(`^LIMIT_EXCEEDED: .*${actual}, and the limit is ${limit}\\.`);

describe.each([
  [
    'nested `or`',
    10,
    (size) =>
      wrapped(size, (inner) => ({ or: [inner, { rating: { eq: 1 } }], id: { notIn: ['x'] } }), { rating: { eq: 3 } }),
  ],
  ['nested `not`', 10, (size) => wrapped(size, (not) => ({ not, id: { notIn: ['x'] } }), { rating: { eq: 3 } })],
  ['conditions', 500, (size) => ({ or: times(size, (at) => ({ reviewCount: { gte: at } })) })],
  [
    'conditions on authors',
    500,
    (size) => ({ and: times(size, (at) => ({ authors: { some: { lastName: { notIn: [word(at)] } } } })) }),
  ],
  [
    'conditions on categories',
    500,
    (size) => ({ or: times(size, (at) => ({ categories: { some: { name: { match: word(at) } } } })) }),
  ],
  ['numbers in `in`', 10_000, (size) => ({ reviewCount: { in: times(size, (at) => at) } })],
  ['ids in `in`', 10_000, (size) => ({ id: { in: ['full', ...times(size - 1, word)] } })],
  ['texts in `notIn`', 10_000, (size) => ({ title: { notIn: ['Other', ...times(size - 1, word)] } })],
  [
    'values that ignore case',
    500,
    (size) => ({ title: { notIn: ['OTHER', ...times(size - 1, (at) => `é${at}`)], ignoreCase: true } }),
  ],
  ['prefixes', 500, (size) => ({ title: { startsWith: times(size, word) } })],
  ['characters in `contains`', 200, (size) => ({ publisher: { contains: 'É'.repeat(size), ignoreCase: true } })],
  ['characters in `wildcard`', 200, (size) => ({ publisher: { wildcard: `${'?'.repeat(size - 1)}*` } })],
  ['characters in `regexp`', 200, (size) => ({ publisher: { regexp: 'É'.repeat(size), ignoreCase: true } })],
  ...['match', 'matchAll', 'phrase', 'phrasePrefix', 'fuzzy'].map((operator) => [
    `words in \`${operator}\``,
    64,
    (size) => ({ description: { [operator]: words(size) } }),
  ]),
])('a filter with many %s', (_, limit, filterOf) => {
  it(`works at ${limit}, and is refused with the numbers past that`, async () => {
    expect(await shelf.found({ where: filterOf(limit) })).toEqual(['full']);
    expect(await shelf.refusal({ where: filterOf(limit + 1) })).toMatch(refusalWith(limit + 1, limit));
  });
});

it('follows relations back and forth as deep as the limit', async () => {
  const where = wrapped(5, (book) => ({ authors: { every: { book }, count: { gte: 1 } } }), { rating: { eq: 3 } });
  expect(await shelf.found({ where })).toEqual(['full']);
  expect(await shelf.refusal({ where: { not: where } })).toMatch(refusalWith(11, 10));
});

describe.each([
  ...['ANY_WORD', 'ALL_WORDS', 'PHRASE', 'PHRASE_PREFIX', 'AS_YOU_TYPE', 'SIMPLE', 'LUCENE'].map((mode) => ({ mode })),
  ...['ANY_WORD', 'ALL_WORDS', 'AS_YOU_TYPE'].map((mode) => ({ mode, fuzziness: 'ONE' })),
])('a search in %j', (options) => {
  const selection =
    'didYouMean edges { node { id } highlights { title { html } } matches { authors { id } categories { name } } }';

  it('takes 64 words in 1,000 characters, and refuses more', async () => {
    const { edges } = await shelf.books({ search: { text: words(64).padStart(1000), ...options } }, selection);
    expect(edges.map(({ node }) => node.id)).toEqual(['full']);
    expect(await shelf.refusal({ search: { text: words(65), ...options } })).toMatch(refusalWith(65, 64));
    expect(await shelf.refusal({ search: { text: 'x'.repeat(1001), ...options } })).toMatch(refusalWith(1001, 1000));
  });
});

it.each([
  ['SIMPLE', '~'],
  ['SIMPLE', '*'],
  ['LUCENE', '~'],
  ['LUCENE', '*'],
])('takes 64 words in %s that each end in %s', async (mode, ending) => {
  const text = times(64, (at) => word(at) + ending).join(' ');
  expect(await shelf.found({ search: { text, mode } })).toEqual(['full']);
});

it('respells 64 words', async () => {
  const { didYouMean } = await shelf.books({ search: { text: words(64).replace('word', 'wrod') } }, 'didYouMean');
  expect(didYouMean).toBe(words(64));
});

it('finds what is similar to a book with more words than a search may have', async () => {
  const { book } = await shelf.gateway.data('{ book(id: "full") { similar { id } } }');
  expect(book.similar).toEqual([]);
});

it("gives hits or LIMIT_EXCEEDED where limits together meet the engine's own", async () => {
  const or = times(400, (at) => ({ description: { match: `${words(63)} x${at}` } }));
  const query = 'query ($or: [BookWhere!]) { books(where: { or: $or }) { totalCount } }';
  const { data, codes } = await shelf.gateway.request(query, { or });
  expect([1, 'LIMIT_EXCEEDED']).toContain(codes[0] ?? data.books.totalCount);
});
