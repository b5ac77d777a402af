import { expect, it } from 'vitest';
import { useShelf } from '../filters/shelf.ts';
import { books } from './books.ts';

const shelf = useShelf(books, {
  scripts: {
    stars: { source: "doc['rating'].size() == 0 ? 0 : doc['rating'].value * params.factor", params: { factor: 2 } },
  },
});

async function scores(args) {
  const { edges } = await shelf.books(args, 'edges { score node { id } }');
  return Object.fromEntries(edges.map(({ node, score }) => [node.id, score]));
}
const about = (expected) => Object.fromEntries(Object.entries(expected).map(([id, n]) => [id, expect.closeTo(n, 3)]));
const search = { text: 'hobbit' };
const byGaiman = { authors: { some: { name: { match: 'gaiman' } } } };

it('gives no score without a search or a boost', async () => {
  expect(await scores({ where: { title: { match: 'hobbit' } } })).toEqual({ hobbit: null });
});

it('gives the same scores whatever the filter, the order and the selection', async () => {
  const plain = await scores({ search });
  expect(Math.min(plain.hobbit, plain.rings)).toBeGreaterThan(0);
  expect(await scores({ search, where: { title: { match: 'the rings' } } })).toEqual(plain);
  expect(await scores({ search, orderBy: { field: 'RATING' } })).toEqual(plain);
  const { edges } = await shelf.books(
    { search, where: { categories: { some: {} } } },
    'edges { score matches { authors { id } categories { name } } }',
  );
  expect(edges.map(({ score }) => score)).toEqual(Object.values(plain));
});

it.each([
  ['MULTIPLY', (score) => score * 30, (score) => score],
  ['SUM', (score) => score + 30, (score) => score],
  ['REPLACE', () => 30, () => 0],
])('applies a weight to the hits that its `where` names, in the mode %s', async (boostMode, boosted, others) => {
  const plain = await scores({ search });
  const boost = [{ where: { rating: { gte: 4.5 } }, weight: 30 }];
  expect(await scores({ search, boost, boostMode })).toEqual(
    about({ rings: boosted(plain.rings), hobbit: others(plain.hobbit) }),
  );
});

it('ranks by boosts alone, and drops no hit', async () => {
  const ranked = await shelf.ranked({
    boost: [
      { where: byGaiman, weight: 2 },
      { where: { id: { eq: 'cat' } }, weight: 0 },
    ],
  });
  expect(ranked).toEqual(['omens', 'hobbit', 'island', 'rings', 'solitude', 'cat']);
});

it.each([
  ['NONE', (value) => value],
  ['LOG1P', (value) => Math.log10(1 + value)],
  ['LN1P', Math.log1p],
  ['SQRT', Math.sqrt],
  ['SQUARE', (value) => value ** 2],
])("scores by a field's value with the modifier %s", async (modifier, modify) => {
  const boost = [{ fieldValue: { field: 'REVIEW_COUNT', factor: 0.01, missing: 200, modifier } }];
  expect(await scores({ boost })).toMatchObject(about({ hobbit: modify(9), island: modify(2), solitude: modify(0) }));
});

it.each([
  ['GAUSS', 0.5 ** 4],
  ['EXP', 0.25],
  ['LINEAR', 0],
])('halves the score at one `scale` past `offset` on the curve %s', async (curve, atTwoScales) => {
  const boost = [{ decay: { field: 'RATING', origin: '5', offset: '0.5', scale: '0.5', curve } }];
  expect(await scores({ boost, where: { id: { notIn: ['solitude'] } } })).toMatchObject(
    about({ rings: 1, omens: 0.5, island: 0 }),
  );
  const further = [{ decay: { field: 'RATING', origin: '5', scale: '1', curve } }];
  expect(await scores({ boost: further })).toMatchObject(about({ solitude: atTwoScales }));
});

it('ranks by nearness to a date, with undated books last', async () => {
  const boost = [{ decay: { field: 'PUBLISHED_DATE', origin: '1965-01-01', scale: '20y' } }];
  expect(await shelf.ranked({ boost })).toEqual(['solitude', 'rings', 'omens', 'hobbit', 'cat', 'island']);
});

it('runs a script that the configuration names, with its own or the given parameters', async () => {
  expect(await scores({ boost: [{ script: { name: 'stars' } }] })).toMatchObject(about({ omens: 8, cat: 0 }));
  const boost = [{ script: { name: 'stars', params: { factor: 10 } }, where: byGaiman }];
  expect(await scores({ boost })).toMatchObject(about({ omens: 40, hobbit: 1 }));
});

it.each([
  [{}, /needs a `weight`/],
  [{ weight: -1 }, /`weight` is -1/],
  [{ fieldValue: { field: 'RATING', factor: -1 } }, /`factor` is -1/],
  [{ fieldValue: { field: 'RATING' }, script: { name: 'stars' } }, /at most one/],
  [{ decay: { field: 'RATING', origin: 'high', scale: '1' } }, /`origin`/],
  [{ decay: { field: 'RATING', origin: '5', scale: '0' } }, /`scale`/],
  [{ decay: { field: 'PUBLISHED_DATE', origin: 'now', scale: '10' } }, /30d/],
  [{ script: { name: 'return 1' } }, /Use one of: stars/],
  [{ script: { name: 'constructor' } }, /Use one of: stars/],
  [{ script: { name: 'stars', params: [1] } }, /`params`/],
  [{ script: { name: 'stars', params: { factor: 'ten' } } }, /script/],
  [{ script: { name: 'stars', params: { factor: -1 } } }, /script/],
])('refuses the boost %j, and says why', async (boost, message) => {
  const refusal = await shelf.refusal({ boost: [boost] });
  expect(refusal).toMatch(/^BAD_USER_INPUT/);
  expect(refusal).toMatch(message);
});

it.each([
  [Array(10).fill({ weight: 1e6 })],
  [[...Array(60).fill({ weight: 1e6 }), { weight: 0 }]],
  [[{ decay: { field: 'RATING', origin: '1e308', scale: '0.000000000000000001' } }]],
  [[{ decay: { field: 'PUBLISHED_DATE', origin: '0001-01-01', scale: '999999y' } }]],
  [Array(500).fill({ where: byGaiman, weight: 1 })],
])('gives hits or BAD_USER_INPUT for extreme boosts (%#)', async (boost) => {
  const query = 'query ($boost: [BookBoost!]) { books(boost: $boost) { edges { score cursor } } }';
  const { data, codes } = await shelf.gateway.request(query, { boost });
  expect([books.length, 'BAD_USER_INPUT']).toContain(codes[0] ?? data.books.edges.length);
});
