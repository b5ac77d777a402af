import fc from 'fast-check';

const numbered = (name, length) => Array.from({ length }, (_, at) => `${name} ${at + 1}`);

export const words = ['river', 'stone', 'night', 'glass', 'crown', 'ember'];
export const publishers = [...numbered('Press', 12), 'Éditions Ü', 'a.*b "c"'];
export const languages = ['en', 'fr', 'de', 'ja'];
export const parents = ['Genre', 'Mood', 'Place'];
export const categoryNames = numbered('Shelf', 9);
export const lastNames = ['Abara', 'Brandt', 'Cho', 'Dumas', 'Eze', 'Fox', 'Gil'];
export const authorNames = ['Ann', 'Bo', 'Cy'].flatMap((first) => lastNames.map((last) => `${first} ${last}`));

const oneOf = (values) => fc.constantFrom(...values);
const maybe = (arbitrary) => fc.option(arbitrary, { freq: 6 });
const someOf = (values, maxLength) => fc.uniqueArray(oneOf(values), { minLength: 1, maxLength });

const book = fc.record({
  title: someOf(words, 3).map((some) => some.join(' ')),
  publisher: maybe(oneOf(publishers)),
  language: maybe(oneOf(languages)),
  rating: maybe(fc.integer({ min: 0, max: 50 }).map((tenths) => tenths / 10)),
  reviewCount: maybe(fc.integer({ min: 0, max: 99 })),
  publishedDate: maybe(fc.integer({ min: 2010, max: 2019 }).map((year) => `${year}-06-15`)),
  // One name often stands under two parents, so that entries and books differ in number.
  categories: fc.uniqueArray(fc.record({ name: oneOf(categoryNames), parent: maybe(oneOf(parents)) }), {
    maxLength: 6,
    selector: JSON.stringify,
  }),
  authors: fc
    .uniqueArray(oneOf(authorNames), { maxLength: 4 })
    .map((names) => names.map((name) => ({ name, firstName: name.split(' ')[0], lastName: name.split(' ')[1] }))),
});

/** The same books on every run, in the order of their ids. */
export const randomBooks = (count, seed = 4) =>
  fc
    .sample(fc.noBias(book), { numRuns: count, seed })
    .map((fields, at) => ({ id: `b${String(at).padStart(3, '0')}`, ...structuredClone(fields) }));

/** A facet: how to select it, how to tick values in it, and the values that a book has in it. */
const flat = (field, values) => ({
  values,
  select: (inner) => `${field} { ... { ${inner} } }`,
  open: (facet) => facet,
  tick: (ticked) => ({ [field]: { in: ticked } }),
  of: (book) => (book[field] === null ? [] : [book[field]]),
});

const listed = (list, field, values, own = {}) => ({
  values,
  select: (inner) => `${list}${own.text ? `(where: ${own.text})` : ''} { ${field} { ${inner} } }`,
  open: (facet) => facet[field],
  tick: (ticked) => ({ [list]: { some: { ...own.where, [field]: { in: ticked } } } }),
  of: (book) => book[list].filter(own.holds ?? Boolean).flatMap((entry) => entry[field] ?? []),
});

const having = (field, value) => ({
  text: `{ ${field}: { eq: "${value}" } }`,
  where: { [field]: { eq: value } },
  holds: (entry) => entry[field] === value,
});

export const facets = {
  publisher: flat('publisher', publishers),
  language: flat('language', languages),
  category: listed('categories', 'name', categoryNames),
  genre: listed('categories', 'name', categoryNames, having('parent', 'Genre')),
  mood: listed('categories', 'name', categoryNames, having('parent', 'Mood')),
  author: listed('authors', 'name', authorNames),
  annsLastName: listed('authors', 'lastName', lastNames, having('firstName', 'Ann')),
};

/** The buckets of all values, most frequent first and ties by value, as `{ value, books }`. */
export function groupsOf(books, facet) {
  return [...new Set(books.flatMap(facet.of))]
    .map((value) => ({ value, books: books.filter((book) => facet.of(book).includes(value)) }))
    .sort((one, other) => other.books.length - one.books.length || (one.value < other.value ? -1 : 1));
}

export const countsOf = (books, facet) =>
  groupsOf(books, facet).map((group) => ({ value: group.value, count: group.books.length }));

export const ticksIn = (facet) => someOf(facet.values, 4);

const condition = fc.oneof(
  oneOf(Object.values(facets)).chain((facet) =>
    ticksIn(facet).map((ticked) => ({
      where: facet.tick(ticked),
      holds: (book) => facet.of(book).some((value) => ticked.includes(value)),
    })),
  ),
  fc.integer({ min: 0, max: 3 }).map((gte) => ({
    where: { rating: { gte } },
    holds: ({ rating }) => rating !== null && rating >= gte,
  })),
  oneOf(lastNames).map((eq) => ({
    where: { authors: { none: { lastName: { eq } } } },
    holds: ({ authors }) => authors.every(({ lastName }) => lastName !== eq),
  })),
);

/** A `where`, beside the same rule in plain code. */
export const filter = fc.oneof(
  fc.constant({ where: null, holds: () => true }),
  condition,
  condition.map(({ where, holds }) => ({ where: { not: where }, holds: (book) => !holds(book) })),
  fc.tuple(condition, condition).map((both) => ({
    where: { or: both.map(({ where }) => where) },
    holds: (book) => both.some(({ holds }) => holds(book)),
  })),
);

/** A `search`, beside the same rule in plain code. */
export const textSearch = fc.oneof(
  fc.constant({ search: null, holds: () => true }),
  fc.tuple(someOf([...words, 'Ann', 'Cho'], 2), oneOf(['ANY_WORD', 'ALL_WORDS'])).map(([some, mode]) => ({
    search: { text: some.join(' '), mode },
    holds: ({ title, authors }) => {
      const has = (word) => [title, ...authors.map(({ name }) => name)].join(' ').split(' ').includes(word);
      return mode === 'ALL_WORDS' ? some.every(has) : some.some(has);
    },
  })),
);
