import { describe, expect, it } from 'vitest';
import { useShelf } from '../filters/shelf.ts';
import { books } from './books.ts';

const markup = '<script>alert("x")</script> <em>Tom</em> &amp; Jerry\'s';
const shelf = useShelf([
  ...books,
  { id: 'markup', title: markup },
  { id: 'long', title: 'Long', description: `${'Nothing happens here. '.repeat(4000)}Then a comet falls.` },
]);

async function edgeOf(id, args, selection) {
  const { edges } = await shelf.books({ first: 10, ...args }, `edges { node { id } ${selection} }`);
  return edges.find(({ node }) => node.id === id);
}

describe('highlights', () => {
  async function html(id, args) {
    const { highlights } = await edgeOf(id, args, 'highlights { title { html } description { html } }');
    return [...highlights.title, ...highlights.description].map(({ html }) => html);
  }
  // Engines differ in whether neighbouring matches share one <em>.
  const marked = async (id, args) =>
    (await html(id, args)).flatMap((text) => text.match(/(?<=<em>).*?(?=<\/em>)/g)).join(' ');

  it('escape stored markup in `html`, and keep it as text in `parts`', async () => {
    const edge = await edgeOf(
      'markup',
      { search: { text: 'alert' } },
      'highlights { title { html parts { text matched } } }',
    );
    expect(edge.highlights.title).toEqual([
      {
        html: '&lt;script&gt;<em>alert</em>(&quot;x&quot;)&lt;/script&gt; &lt;em&gt;Tom&lt;/em&gt; &amp;amp; Jerry&#39;s',
        parts: [
          { text: '<script>', matched: false },
          { text: 'alert', matched: true },
          { text: markup.slice('<script>alert'.length), matched: false },
        ],
      },
    ]);
  });

  it.each([
    [{ text: 'fire lord' }, 'Lord fire'],
    [{ text: 'lrod', fuzziness: 'AUTO' }, 'Lord'],
    [{ text: 'lord fire tolkien', mode: 'ALL_WORDS' }, 'Lord fire'],
    [{ text: 'lord carr', mode: 'AS_YOU_TYPE' }, 'Lord carries'],
    [{ text: 'the rings', mode: 'PHRASE' }, 'the Rings'],
    [{ text: 'the fi', mode: 'PHRASE_PREFIX' }, 'the fire'],
    [{ text: 'lor* + fire -dragon', mode: 'SIMPLE' }, 'Lord fire'],
    [{ text: 'title:(l?rd hobbit) AND rating:>4', mode: 'LUCENE' }, 'Lord'],
    [{ text: 'lord fire', fields: [{ field: 'DESCRIPTION' }] }, 'fire'],
  ])('mark what %j matched', async (search, words) => {
    expect(await marked('rings', { search })).toBe(words);
  });

  it.each([
    [{ title: { match: 'lord' }, description: { phrase: 'a ring' } }, 'Lord a ring'],
    [{ title: { wildcard: 'l*d' }, description: { fuzzy: 'fier' } }, 'Lord fire'],
    [{ or: [{ title: { phrasePrefix: 'lor' } }, { not: { description: { match: 'fire' } } }] }, 'Lord'],
  ])('mark what the filter %j matched', async (where, words) => {
    expect(await marked('rings', { where })).toBe(words);
  });

  it('are empty where no text was asked for', async () => {
    expect(await html('rings', {})).toEqual([]);
    expect(await html('rings', { search: { text: 'tolkien' } })).toEqual([]);
  });

  it('cut a snippet from the end of a long text', async () => {
    const [snippet, ...others] = await html('long', { search: { text: 'comet' } });
    expect(snippet).toContain('<em>comet</em>');
    expect(snippet.length).toBeLessThan(300);
    expect(others).toEqual([]);
  });
});

describe('matches', () => {
  const named = (name) => ({ some: { name: { eq: name } } });

  it.each([
    [{ search: { text: 'gaiman humour' } }, ['Neil Gaiman'], ['Humour']],
    [{ search: { text: 'omens' } }, [], []],
    [{ search: { text: 'omens prat', mode: 'AS_YOU_TYPE' } }, ['Terry Pratchett'], []],
    [
      { search: { text: 'authors.name:neil AND categories.name:fantasy', mode: 'LUCENE' } },
      ['Neil Gaiman'],
      ['Fantasy'],
    ],
    [{ search: { text: 'authors.lastName:Gaiman', mode: 'LUCENE' } }, ['Neil Gaiman'], []],
    [{ search: { text: 'omens gaiman', fields: [{ field: 'TITLE' }] } }, [], []],
    [
      { where: { authors: named('Neil Gaiman') }, refine: { categories: named('Humour') } },
      ['Neil Gaiman'],
      ['Humour'],
    ],
    [
      { where: { and: [{ categories: named('Humour') }, { categories: named('Fantasy') }] } },
      [],
      ['Fantasy', 'Humour'],
    ],
    [{ search: { text: 'terry' }, where: { authors: named('Neil Gaiman') } }, ['Neil Gaiman', 'Terry Pratchett'], []],
    [{ where: { authors: { none: { name: { match: 'tolkien' } } } } }, [], []],
  ])('are the entries that made a hit of %j', async (args, authors, categories) => {
    const { matches } = await edgeOf('omens', args, 'matches { authors { name } categories { name } }');
    expect(matches.authors.map(({ name }) => name).sort()).toEqual(authors);
    expect(matches.categories.map(({ name }) => name).sort()).toEqual(categories);
  });

  it('are whole authors, whose relations can be followed', async () => {
    const author = '{ id lastName book { title } books { totalCount } }';
    const edge = await edgeOf(
      'rings',
      { search: { text: 'tolkien' } },
      `matches { authors ${author} } node { authors { nodes ${author} } }`,
    );
    expect(edge.matches.authors).toEqual(edge.node.authors.nodes);
    expect(edge.matches.authors).toMatchObject([{ lastName: 'Tolkien', books: { totalCount: 2 } }]);
  });
});
