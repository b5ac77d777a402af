import { describe, expect, it } from 'vitest';
import { useShelf } from '../filters/shelf.ts';
import { books } from './books.ts';

const shelf = useShelf(books);
const everyId = books.map(({ id }) => id).sort();
const only = (...names) => ({ fields: names.map((field) => ({ field })) });

const cases = {
  ANY_WORD: [
    ['hobbit omens', ['hobbit', 'omens', 'rings']],
    ['garcia marquez', ['solitude']],
    ['HUMOUR', ['omens']],
    ['猫', ['cat']],
    ['tales', ['island']],
    ['hobit', []],
    ['hobit', ['hobbit', 'rings'], { fuzziness: 'AUTO' }],
    ['hubit', [], { fuzziness: 'ONE' }],
    ['hubit', ['hobbit', 'rings'], { fuzziness: 'TWO' }],
    ['treasure dragon angel', ['hobbit'], { minimumShouldMatch: '2' }],
    ['treasure dragon angel', [], { minimumShouldMatch: '100%' }],
    ['treasure dragon angel', ['hobbit'], { minimumShouldMatch: '2<-1' }],
    ['hobbit', ['hobbit'], only('TITLE')],
    ['hobbit gaiman', ['omens'], only('AUTHORS_NAME')],
    ['adventure gaiman', ['hobbit'], only('CATEGORIES_NAME')],
  ],
  ALL_WORDS: [
    ['rings tolkien fantasy fire', ['rings']],
    ['pratchett gaiman', ['omens']],
    ['hobbit gaiman', []],
    ['hobbit tolk', []],
    ['hobbit - dragon!', ['hobbit']],
    ['dragon,tolkien', ['hobbit']],
    ['猫漱石', ['cat']],
    ['dargon tolkein', ['hobbit'], { fuzziness: 'AUTO' }],
    ['hobbit tolkien', ['hobbit'], only('TITLE', 'AUTHORS_NAME')],
  ],
  AS_YOU_TYPE: [
    ['hobbit tolk', ['hobbit', 'rings']],
    ['omens hum', ['omens']],
    ['GARCÍ', ['solitude']],
    ['hobb tolkien', []],
    ['dargon tolk', ['hobbit'], { fuzziness: 'AUTO' }],
  ],
  PHRASE: [
    ['lord of the rings', ['rings']],
    ['lord rings', []],
    ['lord rings', ['rings'], { slop: 2 }],
    ['neil gaiman', ['omens']],
    ['pratchett neil', [], { slop: 50 }],
    ['fantasy adventure', []],
  ],
  PHRASE_PREFIX: [
    ['lord of the ri', ['rings']],
    ['sol', ['solitude']],
    ['lord ri', []],
    ['lord ri', ['rings'], { slop: 2 }],
  ],
  SIMPLE: [
    ['dragon | angel', ['hobbit', 'omens']],
    ['tolkien + dragon', ['hobbit']],
    ['+tolkien +dragon', ['hobbit']],
    ['fantasy -tolkien', ['omens']],
    ['(dragon | angel) + gaiman', ['omens']],
    ['"lord rings"', []],
    ['"lord rings"~2', ['rings']],
    ['soli*', ['solitude']],
    ['dargon~1', ['hobbit']],
    ['((dragon "', ['hobbit']],
    ['dragon angel tolkien', ['hobbit'], { minimumShouldMatch: '2' }],
  ],
  LUCENE: [
    ['title:hobbit', ['hobbit']],
    ['title:(hobbit OR omens) AND authors.name:gaiman', ['omens']],
    ['authors.lastName:Tolkien AND NOT description:dragon', ['rings']],
    ['+fantasy -categories.name:humour', ['hobbit', 'rings']],
    ['fantasy -(dragon OR angel)', ['rings']],
    ['NOT fantasy', ['cat', 'island', 'solitude']],
    ['dragon && tolkien', ['hobbit']],
    ['title:"lord rings"~2', ['rings']],
    ['publisher:"Allen & Unwin"', ['hobbit', 'rings']],
    ['publisher:Goll*', ['omens']],
    ['rating:[4 TO 4.5}', ['hobbit', 'omens']],
    ['rating:>=4.5', ['rings']],
    ['rating:(>3 AND <4.3)', ['omens']],
    ['reviewCount:[* TO 100]', ['omens', 'solitude']],
    ['publishedDate:[1950-01-01 TO 1967-05-30]', ['rings', 'solitude']],
    ['isbn:0-8044-2957-X', ['hobbit']],
    ['id:omens', ['omens']],
    ['_exists_:publisher', ['hobbit', 'omens', 'rings']],
    ['dargon~ OR sol?tude OR /om.ns/', ['hobbit', 'omens', 'solitude']],
    ['dargon~1', ['hobbit']],
    ['*:*', everyId],
    ['dragon angel tolkien', ['hobbit'], { minimumShouldMatch: '2' }],
  ],
};

describe.each(Object.keys(cases))('%s', (mode) => {
  for (const [text, ids, options] of cases[mode]) {
    it(`finds ${ids.join(', ') || 'nothing'} for ${text} ${options ? JSON.stringify(options) : ''}`, async () => {
      expect(await shelf.found({ search: { text, mode, ...options } })).toEqual(ids);
    });
  }

  it('matches everything for blank text', async () => {
    expect(await shelf.found({ search: { text: ' \t', mode } })).toEqual(everyId);
  });
});

it('ranks by the weights of the fields', async () => {
  const weighted = (title, description) => ({
    search: {
      text: 'hobbit',
      fields: [
        { field: 'TITLE', weight: title },
        { field: 'DESCRIPTION', weight: description },
      ],
    },
  });
  expect(await shelf.ranked(weighted(100, 1))).toEqual(['hobbit', 'rings']);
  expect(await shelf.ranked(weighted(1, 100))).toEqual(['rings', 'hobbit']);
  expect(await shelf.ranked(weighted(0, 1e-7))).toEqual(['rings', 'hobbit']);
});

it('ranks by the weights in Lucene syntax', async () => {
  expect(await shelf.ranked({ search: { text: 'dragon^99 angel', mode: 'LUCENE' } })).toEqual(['hobbit', 'omens']);
  expect(await shelf.ranked({ search: { text: 'dragon (angel)^99', mode: 'LUCENE' } })).toEqual(['omens', 'hobbit']);
});

it('searches authors as documents of their own', async () => {
  const data = await shelf.gateway.data(
    '{ authors(search: { text: "neil gai", mode: AS_YOU_TYPE }) { nodes { name book { id } } } }',
  );
  expect(data.authors.nodes).toEqual([{ name: 'Neil Gaiman', book: { id: 'omens' } }]);
});

it.each([
  [{ mode: 'PHRASE', fuzziness: 'AUTO' }, /`fuzziness`.*PHRASE.*ANY_WORD/],
  [{ mode: 'LUCENE', fuzziness: 'ONE' }, /`fuzziness`.*LUCENE/],
  [{ slop: 1 }, /`slop`.*ANY_WORD.*PHRASE/],
  [{ mode: 'ALL_WORDS', minimumShouldMatch: '1' }, /`minimumShouldMatch`.*ALL_WORDS/],
  [{ mode: 'PHRASE', slop: -1 }, /`slop` is -1/],
  [{ minimumShouldMatch: 'most' }, /75%/],
  [{ fields: [] }, /`fields` is empty/],
  [{ fields: [{ field: 'TITLE', weight: -1 }] }, /`weight` is -1/],
])('refuses the options %j, and says why', async (options, message) => {
  const refusal = await shelf.refusal({ search: { text: 'hobbit', ...options } });
  expect(refusal).toMatch(/^BAD_USER_INPUT/);
  expect(refusal).toMatch(message);
});

describe('a field that the schema does not expose', () => {
  const fields = ['access.allow', 'comments.user', 'credits.name', 'mainTitle', 'savedAt', 'authors.position'];
  it.each([...fields, 'title.keyword', '_id', '_index', 'acc*', 'access.\\*', '__proto__'])(
    'cannot be reached as %s in LUCENE',
    async (field) => {
      for (const text of [`${field}:*`, `_exists_:${field}`, `hobbit AND NOT (title:(${field}:[a TO z]))`]) {
        expect(await shelf.refusal({ search: { text, mode: 'LUCENE' } })).toMatch(/^BAD_USER_INPUT/);
      }
    },
  );

  it('is not searched by default, nor through `*`', async () => {
    await shelf.gateway.admin(`mutation {
      addComment(bookId: "cat", text: "zeugma") { id }
      updateBook(id: "cat", patch: { access: { deny: ["user:zeugma"] } }) { id }
    }`);
    for (const text of ['zeugma', '*:zeugma', '*:*zeugma', '*:root']) {
      expect(await shelf.found({ search: { text, mode: 'LUCENE' } })).toEqual([]);
    }
  });
});
