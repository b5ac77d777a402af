import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startGateway } from '../support/gateway.ts';

const book = (id, publisher, language, pairs) => ({
  id,
  title: id,
  publisher,
  language,
  categories: Object.entries(pairs).map(([parent, name]) => ({ parent, name })),
});
const oddNames = ['100% *new*', 'a.c', 'abc', 'back\\slash', 'Éditions Ü', 'say "what?"', '<a|b> @#&~', '文庫 📚'];
let gateway;

beforeAll(async () => {
  gateway = await startGateway({ shards: 3 });
  await gateway.saveBooks([
    book('1', 'Penguin', 'en', { Cover: 'Red', Spine: 'Blue' }),
    book('2', 'Penguin', 'en', { Cover: 'Red', Spine: 'Red' }),
    book('3', 'Penguin', 'fr', { Cover: 'Blue', Spine: 'Red' }),
    book('4', 'Faber', 'en', { Cover: 'Green', Spine: 'Blue' }),
    book('5', 'Faber', 'de', { Cover: 'Red' }),
    book('6', 'Virago', 'en', {}),
    book('7', null, 'en', {}),
    ...oddNames.map((name, at) => book(`odd${at}`, name, 'xx', {})),
  ]);
});
afterAll(() => gateway?.close());

const show = ({ buckets }) =>
  buckets.map(({ value, count, selected }) => `${value} ${count}${selected ? ' ticked' : ''}`);
const counts = 'buckets { value count selected }';
async function facetsOf(refine, selection) {
  const { books } = await gateway.data(
    `{ books(where: { language: { notIn: ["xx"] } }, refine: ${refine}) { facets { ${selection} } } }`,
  );
  return books.facets;
}

describe('refine', () => {
  it("keeps a facet's other values when one is ticked, and narrows the other facets", async () => {
    const found = await facetsOf('{ publisher: { eq: "Faber" } }', `publisher { ${counts} } language { ${counts} }`);
    expect(show(found.publisher)).toEqual(['Penguin 3', 'Faber 2 ticked', 'Virago 1']);
    expect(show(found.language)).toEqual(['de 1', 'en 1']);
  });

  it('keeps a ticked value that falls outside the top, or has no books', async () => {
    const found = await facetsOf(
      '{ publisher: { in: ["Virago", "Nobody"] } }',
      'publisher { one: buckets(first: 1) { value count selected } none: buckets(first: 0) { value count selected } }',
    );
    expect(show({ buckets: found.publisher.one })).toEqual(['Penguin 3', 'Virago 1 ticked', 'Nobody 0 ticked']);
    expect(show({ buckets: found.publisher.none })).toEqual(['Virago 1 ticked', 'Nobody 0 ticked']);
  });

  it('gives empty facets and top inside a ticked value that has no books', async () => {
    const found = await facetsOf(
      '{ publisher: { eq: "Nobody" } }',
      `publisher { buckets(first: 0) { top { id } facets {
        language { missingCount buckets { value } values { nodes { value } } }
        rating { stats { count avg sum } histogram(interval: 0.1) { count } ranges(ranges: [{ to: 1 }]) { count } }
      } } }`,
    );
    const language = { missingCount: 0, buckets: [], values: { nodes: [] } };
    const rating = { stats: { count: 0, avg: null, sum: 0 }, histogram: [], ranges: [{ count: 0 }] };
    expect(found.publisher.buckets).toEqual([{ top: [], facets: { language, rating } }]);
  });

  it('shows ticked values inside a bucket too, counted over that bucket alone', async () => {
    const found = await facetsOf(
      '{ language: { in: ["en", "fr"] } }',
      `language { buckets(first: 1) { facets { language { ${counts} } } } }`,
    );
    expect(found.language.buckets.map(({ facets }) => show(facets.language))).toEqual([
      ['en 5 ticked', 'fr 0 ticked'],
      ['fr 1 ticked', 'en 0 ticked'],
    ]);
  });

  it.each([
    ['`notIn`', '{ publisher: { notIn: ["Faber"] } }'],
    ['`not`', '{ not: { publisher: { eq: "Faber" } } }'],
    ['a prefix', '{ publisher: { startsWith: ["Fa"] } }'],
  ])('ignores %s on its own field, and ticks nothing for it', async (_, refine) => {
    const found = await facetsOf(refine, `publisher { ${counts} }`);
    expect(show(found.publisher)).toEqual(['Penguin 3', 'Faber 2', 'Virago 1']);
  });

  it('takes an `or` over one field as one choice', async () => {
    const refine = '{ or: [{ publisher: { eq: "Faber" } }, { publisher: { eq: "Virago" } }] }';
    const found = await facetsOf(refine, `publisher { ${counts} }`);
    expect(show(found.publisher)).toEqual(['Penguin 3', 'Faber 2 ticked', 'Virago 1 ticked']);
  });

  it('obeys a choice that spans two fields in both of their facets', async () => {
    const refine = '{ and: [{ publisher: { eq: "Penguin" }, language: { eq: "en" } }] }';
    const found = await facetsOf(refine, `publisher { ${counts} } language { ${counts} }`);
    expect([show(found.publisher), show(found.language)]).toEqual([['Penguin 2'], ['en 2']]);
  });

  it('narrows `matching` by every choice', async () => {
    const found = await facetsOf(
      '{ publisher: { eq: "Penguin" } }',
      `publisher { ${counts} } matching(where: { language: { eq: "en" } }) { count facets { publisher { ${counts} } } }`,
    );
    expect(found.matching.count).toBe(2);
    expect(show(found.matching.facets.publisher)).toEqual(['Penguin 2 ticked']);
  });
});

describe('name/value pairs in one nested list', () => {
  const pairs = `cover: categories(where: { parent: { eq: "Cover" } }) { name { missingCount ${counts} } }
    spine: categories(where: { parent: { eq: "Spine" } }) { name { ${counts} } }
    any: categories { name { ${counts} } }`;
  const pair = (parent, name) => `{ categories: { some: { parent: { eq: "${parent}" }, name: { eq: "${name}" } } } }`;

  it('makes a facet of each name, and counts a book once where it has a value twice', async () => {
    const { cover, spine, any } = await facetsOf('{}', pairs);
    expect(show(cover.name)).toEqual(['Red 3', 'Blue 1', 'Green 1']);
    expect(cover.name.missingCount).toBe(2);
    expect(show(spine.name)).toEqual(['Blue 2', 'Red 2']);
    expect(show(any.name)).toEqual(['Red 4', 'Blue 3', 'Green 1']);
  });

  it("ignores a pair's own choice, and obeys that of another pair", async () => {
    const { cover, spine, any } = await facetsOf(`{ and: [${pair('Cover', 'Red')}, ${pair('Spine', 'Blue')}] }`, pairs);
    expect(show(cover.name)).toEqual(['Green 1', 'Red 1 ticked']);
    expect(show(spine.name)).toEqual(['Blue 1 ticked', 'Red 1']);
    expect(show(any.name)).toEqual(['Blue 1', 'Red 1']);
  });

  it("obeys a choice that does not repeat the facet's `where`", async () => {
    const { cover, any } = await facetsOf('{ categories: { some: { name: { eq: "Green" } } } }', pairs);
    expect(show(cover.name)).toEqual(['Green 1']);
    expect(show(any.name)).toEqual(['Red 4', 'Blue 3', 'Green 1 ticked']);
  });
});

describe('contains', () => {
  const containing = async (text) => {
    const query = 'query ($text: String) { books { facets { publisher { buckets(contains: $text) { value } } } } }';
    return (await gateway.data(query, { text })).books.facets.publisher.buckets.map(({ value }) => value);
  };

  it.each([
    ['ENG', ['Penguin']],
    ['éDITIONS ü', ['Éditions Ü']],
    ['*', ['100% *new*']],
    ['?', ['say "what?"']],
    ['"', ['say "what?"']],
    ['a.c', ['a.c']],
    ['\\', ['back\\slash']],
    ['<a|b> @#&~', ['<a|b> @#&~']],
    ['📚', ['文庫 📚']],
    ['[a-z]+', []],
    ['ab'.repeat(100), []],
  ])('finds %.20s as plain text, in any case', async (text, values) => {
    expect(await containing(text)).toEqual(values);
  });

  it('keeps a ticked value that does not contain the text', async () => {
    const found = await facetsOf(
      '{ publisher: { eq: "Faber" } }',
      'publisher { buckets(contains: "go") { value count selected } }',
    );
    expect(show(found.publisher)).toEqual(['Faber 2 ticked', 'Virago 1']);
  });
});

it('takes back any value as a tick, whatever characters it has', async () => {
  const { books } = await gateway.data(
    `query ($names: [String!]) { books(refine: { publisher: { in: $names } }) {
      totalCount facets { publisher { buckets(first: 0) { value count } } }
    } }`,
    { names: oddNames },
  );
  expect(books.totalCount).toBe(oddNames.length);
  expect(books.facets.publisher.buckets).toEqual(oddNames.toSorted().map((value) => ({ value, count: 1 })));
});

it('answers one facet twice under aliases, through fragments, and leaves out what is skipped', async () => {
  const { books } = await gateway.data(`{ books {
    facets { language { top: buckets(first: 1) { value } } ...More publisher @skip(if: true) { missingCount } }
    again: facets { __typename constructor: language { approximateDistinctCount } }
  } }
  fragment More on BookFacets { language { top: buckets(first: 1) { count } two: buckets(first: 2) { value } } }`);
  expect(books).toEqual({
    facets: { language: { top: [{ value: 'xx', count: 8 }], two: [{ value: 'xx' }, { value: 'en' }] } },
    again: { __typename: 'BookFacets', constructor: { approximateDistinctCount: 4 } },
  });
});

it('nests buckets as deep as an operation may go', async () => {
  const { books } = await gateway.data(`{ books(where: { language: { notIn: ["xx"] } }) { facets {
    categories { name { buckets(first: 1) { value facets {
      publisher { buckets(first: 1) { value facets {
        language { buckets(first: 1) { value count top { id } } }
      } } }
    } } } }
  } } }`);
  const english = { value: 'en', count: 2, top: [{ id: '1' }, { id: '2' }] };
  const penguin = { value: 'Penguin', facets: { language: { buckets: [english] } } };
  expect(books.facets.categories.name.buckets).toEqual([
    { value: 'Red', facets: { publisher: { buckets: [penguin] } } },
  ]);
});
