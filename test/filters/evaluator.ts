// What a filter means, in plain code over plain books. It shares nothing with the compiler.

const given = (filter) => Object.entries(filter).filter(([, value]) => value != null);
const fold = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
const wordsOf = (text) => fold(text).match(/[\p{L}\p{N}]+/gu) ?? [];
const whole = (pattern, flags = '') => new RegExp(`^(?:${pattern})$`, `u${flags}`);
const fromWildcard = (pattern) =>
  pattern
    .replace(/[.+()]/g, '\\$&')
    .replaceAll('*', '.*')
    .replaceAll('?', '.');

/** Whether at most `edits` insertions, deletions, changes or swaps lead from one to the other. */
function within(edits, one, other) {
  if (one === other) return true;
  if (one && one[0] === other[0]) return within(edits, one.slice(1), other.slice(1));
  if (edits === 0) return false;
  const swapped = one[0] === other[1] && one[1] === other[0] ? [[2, 2]] : [];
  return [[1, 0], [0, 1], [1, 1], ...swapped].some(([a, b]) => within(edits - 1, one.slice(a), other.slice(b)));
}
const near = (asked, value) => within(asked.length < 3 ? 0 : asked.length < 6 ? 1 : 2, asked, value);

function hasRun(words, run, lastIsPrefix) {
  const fits = (word, at) => (lastIsPrefix && at === run.length - 1 ? word?.startsWith(run[at]) : word === run[at]);
  return words.some((_, start) => run.every((_, at) => fits(words[start + at], at)));
}

const ordered = {
  eq: (value, asked) => value === asked,
  in: (value, asked) => asked.includes(value),
  gt: (value, asked) => value > asked,
  gte: (value, asked) => value >= asked,
  lt: (value, asked) => value < asked,
  lte: (value, asked) => value <= asked,
};

const wholeValues = {
  eq: (value, asked, cased) => cased(value) === cased(asked),
  in: (value, asked, cased) => asked.map(cased).includes(cased(value)),
  startsWith: (value, asked, cased) => asked.some((prefix) => cased(value).startsWith(cased(prefix))),
  contains: (value, asked, cased) => cased(value).includes(cased(asked)),
};

const keyword = {
  ...ordered,
  ...wholeValues,
  wildcard: (value, asked, cased) => whole(fromWildcard(cased(asked))).test(cased(value)),
  regexp: (value, asked, cased) => whole(cased(asked)).test(cased(value)),
  fuzzy: (value, asked) => near(asked, value),
};

const text = {
  ...wholeValues,
  match: (value, asked) => wordsOf(asked).some((word) => wordsOf(value).includes(word)),
  matchAll: (value, asked) => wordsOf(asked).every((word) => wordsOf(value).includes(word)),
  phrase: (value, asked) => hasRun(wordsOf(value), wordsOf(asked), false),
  phrasePrefix: (value, asked) => hasRun(wordsOf(value), wordsOf(asked), true),
  wildcard: (value, asked) => wordsOf(value).some((word) => whole(fromWildcard(fold(asked))).test(word)),
  regexp: (value, asked) => wordsOf(value).some((word) => whole(fold(asked)).test(word)),
  fuzzy: (value, asked) => wordsOf(value).some((word) => near(fold(asked), word)),
};

const scalar = (operators) => (value, filter) => {
  const cased = (one) => (filter.ignoreCase ? one.toLowerCase() : one);
  const holds = (name, asked) => value !== undefined && operators[name](value, asked, cased);
  return given(filter).every(([name, asked]) => {
    if (name === 'ignoreCase') return true;
    if (name === 'exists') return asked === (value !== undefined);
    if (name === 'all') return asked.every((one) => holds('eq', one));
    return name === 'notIn' ? !holds('in', asked) : holds(name, asked);
  });
};

const list =
  (matches) =>
  (entries, { some, every, none, count }) =>
    (!some || entries.some((entry) => matches(entry, some))) &&
    (!every || entries.every((entry) => matches(entry, every))) &&
    (!none || !entries.some((entry) => matches(entry, none))) &&
    (!count || scalar(ordered)(entries.length, count));

function shape(fields) {
  const matches = (document, where) =>
    given(where).every(([key, filter]) => {
      if (key === 'and') return filter.every((inner) => matches(document, inner));
      if (key === 'or') return filter.some((inner) => matches(document, inner));
      if (key === 'not') return !matches(document, filter);
      return fields[key](document[key], filter);
    });
  return matches;
}

export const authorMatches = shape({
  name: scalar(text),
  firstName: scalar(keyword),
  lastName: scalar(keyword),
  book: (book, where) => bookMatches(book, where),
});

export const bookMatches = shape({
  id: scalar(ordered),
  title: scalar(text),
  description: scalar(text),
  publisher: scalar(keyword),
  publishedDate: scalar(ordered),
  rating: scalar(ordered),
  reviewCount: scalar(ordered),
  categories: list(shape({ name: scalar(text), parent: scalar(keyword) })),
  authors: list(authorMatches),
});
