import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startGateway } from '../support/gateway.ts';
import { authorMatches, bookMatches } from './evaluator.ts';

const seed = 7;
const pick = (values) => fc.constantFrom(...values);
const few = (entry, maxLength = 3) => fc.array(entry, { maxLength });
const sometimes = (values) => fc.option(pick(values), { nil: undefined, freq: 4 });

const phrases = ['Red River', 'red river', 'River Red', 'Café Noir', 'The Red Café', 'Winter', 'Dark Winter River'];
const names = ['Penguin', 'penguin', 'Pen & Ink', 'Éditions', 'éditions', 'Tor', 'Thor', 'A.B'];
const days = ['1899-12-31', '1969-12-31', '1970-01-01', '2000-02-29', '2015-02-07'];
const ratings = [0, 2.5, 3.7, 4.1, 5];
const counts = [0, 1, 7, 2 ** 31 - 1];

const distinct = (entry) => fc.uniqueArray(entry, { maxLength: 3, selector: ({ name }) => name });
const books = fc
  .sample(
    fc.record({
      title: pick(phrases),
      description: sometimes(phrases),
      publisher: sometimes(names),
      publishedDate: sometimes(days),
      rating: sometimes(ratings),
      reviewCount: sometimes(counts),
      categories: distinct(fc.record({ name: pick(phrases), parent: sometimes(names) })),
      authors: distinct(fc.record({ name: pick(phrases), firstName: sometimes(names), lastName: pick(names) })),
    }),
    { seed, numRuns: 60 },
  )
  .map((book, at) => ({ id: `b${at}`, ...book }));

const shelf = books.map((input) => {
  const book = { ...input };
  return Object.assign(book, { authors: input.authors.map((author) => ({ ...author, book })) });
});

/** An object with a few of these keys, and now and then with none or with a null. */
function someOf(keys) {
  const entry = fc.oneof(
    ...Object.entries(keys).map(([key, value]) => fc.tuple(fc.constant(key), fc.option(value, { freq: 15 }))),
  );
  const sized = (weight, length) => ({ weight, arbitrary: fc.tuple(...Array(length).fill(entry)) });
  return fc.oneof(sized(1, 0), sized(14, 1), sized(5, 2)).map(Object.fromEntries);
}

const exists = fc.boolean();
const bounds = (value) => ({ eq: value, gt: value, gte: value, lt: value, lte: value, exists });
const lists = (value) => ({ eq: value, in: few(value), notIn: few(value) });
const numberFilter = (values) => someOf({ ...bounds(pick(values)), ...lists(pick(values)) });
const wholeValues = (values) => ({
  ...lists(pick([...values, values[0].toUpperCase(), values[3].toUpperCase(), ''])),
  all: few(pick(values), 2),
  startsWith: few(pick(['', 'Pen', 'pen', 'É', 'T', 'Red', 'CAFÉ', '*'])),
  contains: pick(['', 'n', 'N', '.', ' ', 'é', 'É', 'R', '*']),
});
const eitherCase = (filter) =>
  fc.tuple(filter, pick([undefined, false, true, true])).map(([rest, ignoreCase]) => ({ ...rest, ignoreCase }));
const stringFilter = eitherCase(
  someOf({
    ...bounds(pick(names)),
    ...wholeValues(names),
    wildcard: pick(['*', 'pen*', 'T?r', '*.*', 'é*s', '']),
    regexp: pick(['.*', 'Th?or', 'p.+n', 'É.*', '(tor|A.B)']),
    fuzzy: pick(['Tor', 'Pengiun', 'Editions']),
  }),
);
const words = pick(['red', 'RIVER', 'red river', 'river red', 'cafe', 'winter café', 'absent']);
const wordOperators = {
  exists,
  match: words,
  matchAll: words,
  phrase: words,
  phrasePrefix: pick(['r', 'red r', 'CAF', 'dark winter ri', 'river river']),
  wildcard: pick(['r*', 'CAF?', '*er', 'café', 'red river']),
  regexp: pick(['r.d', 'ri.*|dark', 'Café', '[nw].+']),
  fuzzy: pick(['rde', 'wintre', 'rivers', 'cafés']),
};
const textFilter = eitherCase(someOf({ ...wordOperators, ...wholeValues(phrases) }));
const count = pick([-1, 0, 1, 2, 3, 4, 2 ** 31 - 1]);

const tree = (fields) =>
  fc.memo((depth) => {
    if (depth <= 1) return someOf(fields(0));
    const inner = tree(fields)(depth - 1);
    const logic = someOf({ and: few(inner), or: few(inner), not: inner });
    const own = someOf(fields(depth - 1));
    const both = fc.tuple(own, logic).map(([one, other]) => ({ ...one, ...other }));
    return fc.oneof(own, logic, both);
  });
const quantifiers = (where) => ({ some: where, every: where, none: where });
const categoryWhere = tree(() => ({ name: textFilter, parent: stringFilter }));
const authorWhere = tree((depth) => ({
  name: textFilter,
  firstName: stringFilter,
  lastName: stringFilter,
  ...(depth > 0 && { book: bookWhere(depth) }),
}));
const bookLists = (depth) => ({
  categories: someOf(quantifiers(categoryWhere(depth))),
  authors: someOf({ ...quantifiers(authorWhere(depth)), count: someOf({ gte: count, lte: count }) }),
});
const bookWhere = tree((depth) => ({
  id: someOf(lists(pick(['b0', 'b1', 'b2', 'b59', 'absent', '']))),
  title: textFilter,
  description: someOf(wordOperators),
  publisher: stringFilter,
  publishedDate: someOf(bounds(pick(days))),
  rating: numberFilter([...ratings, -1, 3.9, 1e300]),
  reviewCount: numberFilter([...counts, -(2 ** 31), 5]),
  ...(depth > 0 && bookLists(depth)),
}));

let gateway;
beforeAll(async () => {
  gateway = await startGateway({ shards: 3 });
  await gateway.saveBooks(books);
});
afterAll(() => gateway.close());

/** Sends the filters twenty to a request, and compares what each finds with what it should. */
async function compare(filters, numRuns, { type, field, label, expected }) {
  const samples = fc.sample(filters, { seed, numRuns });
  let telling = 0;
  for (let start = 0; start < samples.length; start += 20) {
    const batch = samples.slice(start, start + 20);
    const data = await gateway.data(
      `query (${batch.map((_, at) => `$w${at}: ${type}`)}) { ${batch.map((_, at) => `w${at}: ${field(`$w${at}`)}`)} }`,
      Object.fromEntries(batch.map((where, at) => [`w${at}`, where])),
    );
    for (const [at, where] of batch.entries()) {
      const { nodes, totalCount } = data[`w${at}`];
      const wanted = expected(where).map(label).sort();
      expect(nodes.map(label).sort(), JSON.stringify(where)).toEqual(wanted);
      expect(totalCount).toBe(wanted.length);
      if (wanted.length > 0 && wanted.length < expected({}).length) telling++;
    }
  }
  // Filters that keep all or nothing would prove little.
  expect(telling).toBeGreaterThan(numRuns / 4);
}

const ofBooks = (argument) => ({
  type: 'BookWhere',
  field: (variable) => `books(${argument}: ${variable}, first: 500) { totalCount nodes { id } }`,
  label: ({ id }) => id,
  expected: (where) => shelf.filter((book) => bookMatches(book, where)),
});

it('finds the books that a plain evaluator finds, for every operator', () =>
  compare(bookWhere(1), 300, ofBooks('where')));

it('finds the books that a plain evaluator finds, for trees of and, or and not', () =>
  compare(bookWhere(4), 200, ofBooks('where')));

it('finds the books that a plain evaluator finds, for conditions on categories and authors', () =>
  compare(someOf(bookLists(2)), 200, ofBooks('where')));

it('narrows the hits by `refine` as by `where`', () => compare(bookWhere(3), 100, ofBooks('refine')));

it('finds the authors that a plain evaluator finds, by their books too', () =>
  compare(fc.oneof(authorWhere(3), fc.record({ book: bookWhere(3) })), 160, {
    type: 'AuthorWhere',
    field: (variable) => `authors(where: ${variable}, first: 200) { totalCount nodes { name book { id } } }`,
    label: ({ name, book }) => `${book.id} ${name}`,
    expected: (where) => shelf.flatMap(({ authors }) => authors).filter((author) => authorMatches(author, where)),
  }));
