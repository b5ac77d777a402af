import fc from 'fast-check';
import { expect, it } from 'vitest';
import { useShelf } from '../filters/shelf.ts';
import { books } from './books.ts';

// Fifty searches share one operation, which a busy machine must not time out.
const shelf = useShelf(books, { shards: 1, limits: { operationMilliseconds: 50_000 } });

const odd = [
  ...[
    '',
    ' ',
    '\n',
    '\0',
    '"',
    "'",
    '\\',
    'a\\',
    '\\\\"',
    '"open',
    '*',
    '?',
    '**?*',
    '*a*b*c*d*e*f*',
    '.*',
    '/',
    '/[/',
  ],
  ...['(', ')', '()', '[', '[z-a]', '{', 'a{2,1}', 'a{99999999999}', '(a|b)*a(a|b){30}', '<1-5>', '@#&~', '^', 'a^-1'],
  ...['a~99', '"a b"~99999999999', 'AND', 'a OR', '-', '+-!', ':', 'title:', 'rating:x', '!?.,;…—', '%s$&{{b}}'],
  ...['<script>alert(1)</script>', '{"match_all":{}}', '"}}\n{"index":"x"}\n', '__proto__'],
  ...[
    '📚',
    '👩‍👩‍👧 🇫🇷',
    '吾輩は猫',
    'ภาษาไทย',
    'مرحبا\u202e',
    'İıßŉ',
    'e\u0301\u0301',
    '\u0301',
    '\ufdd0\ufdd1',
    '\ud83d',
  ],
  ...['x'.repeat(200), `${'('.repeat(90)}a${')'.repeat(90)}`, `*a${'?'.repeat(40)}`],
];

const pieces = [
  ...'()[]{}"\\/*?~^:+-|!<>=,. ',
  ...[' ', ' AND ', ' OR ', 'NOT ', ' TO ', 'hobbit', 'the', 'é', '0', '2', '1.5', '99999999999', 'now'],
  ...['title:', 'rating:', 'reviewCount:', 'publisher:', 'publishedDate:', 'authors.name:', 'id:', '_exists_:'],
];
const scrambled = fc.sample(fc.string({ unit: fc.constantFrom(...pieces), minLength: 2, maxLength: 7 }), {
  seed: 11,
  numRuns: 300,
});

/** The texts that gave an error other than one of `allowed`. */
async function failures(texts, allowed, field) {
  const failed = [];
  for (let start = 0; start < texts.length; start += 50) {
    const batch = texts.slice(start, start + 50);
    const { data, errors = [] } = await shelf.gateway.request(
      `query (${batch.map((_, at) => `$t${at}: String!`)}) { ${batch.map((_, at) => `t${at}: ${field(`$t${at}`)}`)} }`,
      Object.fromEntries(batch.map((text, at) => [`t${at}`, text])),
    );
    expect(Object.keys(data)).toHaveLength(batch.length);
    for (const { path, extensions } of errors) {
      if (!allowed.includes(extensions.code))
        failed.push(`${JSON.stringify(batch[path[0].slice(1)])} ${extensions.code}`);
    }
  }
  return failed;
}

const highlights = 'edges { highlights { title { html } } }';
const edges = `${highlights} edges { matches { authors { id } categories { name } } }`;
const searching = (options) => (text) =>
  `books(first: 2, search: { text: ${text}, ${options} }) { didYouMean ${edges} }`;
const filtering = (where) => (text) => `books(first: 2, where: { ${where.replace('$', text)} }) { ${highlights} }`;

it.each([
  ...['ANY_WORD', 'ALL_WORDS', 'PHRASE', 'PHRASE_PREFIX', 'AS_YOU_TYPE', 'LUCENE'].map((mode) => `mode: ${mode}`),
  'fuzziness: ONE',
  'mode: AS_YOU_TYPE, fuzziness: AUTO',
])('gives hits, none or BAD_USER_INPUT for odd text with %s', async (options) => {
  expect(await failures(odd, ['BAD_USER_INPUT'], searching(options))).toEqual([]);
});

it('never fails in the mode SIMPLE', async () => {
  expect(await failures([...odd, ...scrambled.slice(0, 100)], [], searching('mode: SIMPLE'))).toEqual([]);
});

it('gives hits, none or BAD_USER_INPUT for scrambled Lucene syntax', async () => {
  expect(await failures(scrambled, ['BAD_USER_INPUT'], searching('mode: LUCENE'))).toEqual([]);
});

const wholeValues = ['eq: $', 'in: [$]', 'notIn: [$]', 'all: [$]', 'startsWith: [$]', 'contains: $'];

it.each([
  ...['match', 'matchAll', 'phrase', 'phrasePrefix', 'fuzzy'].map((operator) => `title: { ${operator}: $ }`),
  ...wholeValues.flatMap((operator) => [`title: { ${operator} }`, `publisher: { ${operator}, ignoreCase: true }`]),
  ...['publisher: { fuzzy: $ }', 'publisher: { gt: $ }', 'isbn: { eq: $ }'],
])('takes any text as it stands in %s', async (where) => {
  expect(await failures(odd, [], filtering(where))).toEqual([]);
});

it.each([
  ...['wildcard', 'regexp'].flatMap((operator) => [`title: { ${operator}: $ }`, `publisher: { ${operator}: $ }`]),
  'publishedDate: { gte: "now/d", timeZone: $ }',
])('gives hits, none or BAD_USER_INPUT for odd text in %s', async (where) => {
  expect(await failures(odd, ['BAD_USER_INPUT'], filtering(where))).toEqual([]);
});

it.each(['ANY_WORD', 'ALL_WORDS', 'PHRASE', 'PHRASE_PREFIX', 'AS_YOU_TYPE', 'SIMPLE'])(
  'finds nothing for punctuation alone in %s',
  async (mode) => {
    expect(await shelf.found({ search: { text: '!?. …', mode } })).toEqual([]);
  },
);
