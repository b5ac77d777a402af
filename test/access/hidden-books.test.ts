import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { facets, filter, randomBooks, textSearch } from '../facets/random-books.ts';
import { startGateway, tokenFor } from '../support/gateway.ts';

const lists = [
  { access: null, seenBy: ['nobody', 'ann'] },
  { access: { allow: [], deny: ['user:bo'] }, seenBy: ['nobody', 'ann'] },
  { access: { allow: ['user:ann'] }, seenBy: ['ann'] },
  { access: { allow: ['group:staff', 'user:bo'] }, seenBy: ['ann'] },
  { access: { deny: ['group:interns'] }, seenBy: ['nobody'] },
  { access: { allow: ['user:ann'], deny: ['group:staff'] }, seenBy: [] },
  { access: { allow: ['user:staff', 'group:ann', 'user:ANN'] }, seenBy: [] },
];
const books = randomBooks(140, 7).map((book, at) => ({ ...book, access: lists[at % lists.length].access }));
const seenBy = (name) => books.filter((_, at) => lists[at % lists.length].seenBy.includes(name));
const callers = { nobody: undefined, ann: await tokenFor('ann', { groups: ['staff', 'interns'], scopes: ['sales'] }) };

const inBucket = `value count selected top(first: 2, orderBy: [{ field: TITLE }]) { id }
  facets { authors { lastName { buckets(first: 2) { value count } } } reviewCount { stats { count sum } } }`;
const counts = `missingCount approximateDistinctCount buckets(first: 2) { ${inBucket} } values(first: 30) { nodes { value count } }`;
const variables = '$search: BookSearch, $where: BookWhere, $refine: BookWhere';
const criteria = 'search: $search, where: $where, refine: $refine';

const reads = {
  'hits, totals and relations': `query (${variables}) {
    books(${criteria}, orderBy: [{ field: RATING }], first: 5, offset: 1) {
      totalCount pageInfo { hasNextPage hasPreviousPage }
      nodes {
        id title comments { text }
        children: authors(where: { name: { exists: true } }) { totalCount nodes { id book { id } } }
        authors(first: 2) { nodes { name books(first: 3, orderBy: [{ field: ID }]) {
          totalCount nodes { id } facets { language { buckets { value count } } }
        } } }
      }
    }
  }`,
  facets: `query (${variables}) { books(${criteria}) { facets {
    ${Object.entries(facets).map(([name, facet]) => `${name}: ${facet.select(counts)}`)}
    rating { stats { count min max } histogram(interval: 0.3) { from count } ranges(ranges: [{ to: 2 }]) { count } }
    publishedDate { min max histogram(interval: YEAR) { from count } }
    matching(where: { not: { authors: { some: { firstName: { eq: "Bo" } } } } }) { count }
  } } }`,
  authors: `query ($where: BookWhere, $refine: BookWhere) {
    of: authors(where: { book: $where }, orderBy: [{ field: NAME }], first: 8) { ...Credits }
    notOf: authors(where: { not: { book: $refine } }, orderBy: [{ field: ID }], first: 8) { ...Credits }
    named: authors(search: { text: "Cho" }, orderBy: [{ field: ID }], first: 8) { ...Credits }
  }
  fragment Credits on AuthorConnection {
    totalCount nodes { id name book { id } }
    facets { name { buckets { value count top(orderBy: [{ field: ID }]) { id } } values { nodes { value count } } } }
  }`,
};

async function startCatalog(held) {
  const gateway = await startGateway({ shards: 2 });
  await gateway.saveBooks(held);
  const commented = held.filter(({ id }) => id < 'b007');
  for (const { id } of commented) {
    const { addComment } = await gateway.admin(`mutation { addComment(bookId: "${id}", text: "On ${id}") { id } }`);
    await gateway.admin(
      `mutation { moderateComment(bookId: "${id}", id: "${addComment.id}", status: APPROVED) { id } }`,
    );
  }
  return gateway;
}

let whole;
beforeAll(async () => {
  whole = await startCatalog(books);
  const sales = books
    .slice(0, 7)
    .map(({ id }) => `${id}: recordSale(input: { id: "${id}", bookId: "${id}", price: 5 }) { id }`);
  await whole.admin(`mutation { ${sales} }`);
});
afterAll(() => whole?.close());

describe.each(Object.entries(callers).map(([name, token]) => ({ name, token })))('for $name', ({ name, token }) => {
  let bare;
  beforeAll(async () => {
    bare = await startCatalog(seenBy(name).map((book) => ({ ...book, access: null })));
  });
  afterAll(() => bare?.close());

  const expectSame = async (query, given) => {
    const [actual, expected] = await Promise.all([whole.data(query, given, { token }), bare.admin(query, given)]);
    expect(actual).toEqual(expected);
  };

  it.each(Object.keys(reads))('%s are those of a catalog that never held the hidden books', async (kind) => {
    const property = fc.asyncProperty(textSearch, filter, filter, ({ search }, { where }, { where: refine }) =>
      expectSame(reads[kind], { search, where, refine }),
    );
    const everything = [{ search: null }, { where: null }, { where: null }];
    await fc.assert(property, { seed: 71, numRuns: 7, endOnFailure: true, examples: [everything] });
  });

  it('a hidden book, its comments and its credits are not found by id', async () => {
    const first = await whole.admin(
      '{ books(first: 7, orderBy: [{ field: ID }]) { nodes { id authors { nodes { id } } } } }',
    );
    const fields = first.books.nodes.flatMap(({ id, authors }) => [
      `${id}: book(id: "${id}") { title comments { text } }`,
      ...authors.nodes.map(
        (credit, at) => `${id}_${at}: author(id: ${JSON.stringify(credit.id)}) { name book { id } }`,
      ),
    ]);
    await expectSame(`{ ${fields} }`);
  });
});

it('shows every sale to the scope `sales`, with a null book where that is hidden', async () => {
  const { sales } = await whole.data(
    `{ sales(orderBy: [{ field: ID }]) {
      nodes { book { id } } facets { bookId { buckets { top { book { id } } } } }
    } }`,
    {},
    { token: callers.ann },
  );
  const expected = books.slice(0, 7).map((book) => ({ book: seenBy('ann').includes(book) ? { id: book.id } : null }));
  expect(sales.nodes).toEqual(expected);
  expect(sales.facets.bookId.buckets.flatMap(({ top }) => top)).toEqual(expected);
});

it('keeps apart the answers of callers who send the same operation at once', async () => {
  const query = '{ books { totalCount facets { matching(where: {}) { count } } } }';
  const tokens = [callers.nobody, callers.ann, await tokenFor('root', { scopes: ['admin'] })];
  const totals = [seenBy('nobody').length, seenBy('ann').length, books.length];
  const answers = await Promise.all([...tokens, ...tokens].map((token) => whole.data(query, {}, { token })));
  expect(answers).toEqual(
    [...totals, ...totals].map((count) => ({ books: { totalCount: count, facets: { matching: { count } } } })),
  );
});
