import { beforeAll, describe, expect, test } from 'vitest';
import { checkIndex, checkLimits } from '../../checks/mappings/check-index.ts';
import { tokenFor } from '../support/gateway.ts';
import { hasJoins, idsOf, integer, keyword, namesIn, text, useIndices } from './support.ts';

const indices = useIndices();

const question = (_id, user, more = {}) => ({ _id, link: 'question', user, ...more });
const child =
  (name) =>
  (_id, parent, _routing, user, more = {}) => ({ _id, _routing, link: { name, parent }, user, ...more });
const [answer, comment, vote] = ['answer', 'comment', 'vote'].map(child);

const lines = [
  question('q1', 'ann', { body: 'How to boil eggs', points: 1 }),
  question('q2', 'bob', { body: 'Why is the sky blue', points: 2 }),
  question('q3', 'ann', { points: 3 }),
  answer('a1', 'q1', 'q1', 'cat', { body: 'Seven minutes', points: 10, links: [{ site: 'wiki' }, { site: 'wiki' }] }),
  answer('a2', 'q1', 'q1', 'cat', { body: 'Use steam', points: 20, links: [{ site: 'wiki' }] }),
  answer('a3', 'q2', 'q2', 'dan', { body: 'Scattering', points: 30 }),
  answer('a4', 'q2', 'q2', 'cat', { points: 40 }),
  answer('orphan', 'gone', 'gone', 'eve'),
  comment('c1', 'q1', 'q1', 'dan'),
  vote('v1', 'a1', 'q1', 'fay'),
  vote('v2', 'a2', 'q1', 'fay'),
  vote('v3', 'a3', 'q2', 'gus'),
];
const properties = {
  link: { type: 'join', relations: { question: ['answer', 'comment'], answer: 'vote' } },
  user: keyword,
  body: text,
  points: integer,
  links: { type: 'nested', properties: { site: keyword } },
};

const counts = (buckets) => Object.fromEntries(buckets.map(({ value, count }) => [value, count]));

function joinTests() {
  let index;
  let documents;
  let gateway;
  beforeAll(async () => {
    index = await indices.create('forum', properties, [], { settings: { number_of_shards: 3 } });
    documents = await indices.load(index, lines);
    gateway = await indices.serve({ [index]: {} }, { limits: checkLimits });
  });

  test('gives a type and root fields for each relation', () => {
    expect(namesIn(gateway, 'Query').sort().join(' ')).toBe(
      'admin answer answers comment comments question questions vote votes',
    );
  });

  test('agrees with the documents on every filter, order and facet, one join away too', async () => {
    const { service, request: ask } = gateway;
    expect((await checkIndex({ engine: indices.engine, index, documents, service, ask })).problems).toEqual([]);
  });

  test('walks down two levels and into two kinds of children', async () => {
    const { question } = await gateway.data(`{ question(id: "q1") {
      comments { nodes { id } }
      answers(orderBy: { field: POINTS, direction: DESC }) { totalCount nodes { id votes { nodes { id } } } }
    } }`);
    const voted = (id, vote) => ({ id, votes: { nodes: [{ id: vote }] } });
    expect(question).toEqual({
      comments: { nodes: [{ id: 'c1' }] },
      answers: { totalCount: 2, nodes: [voted('a2', 'v2'), voted('a1', 'v1')] },
    });
  });

  test('finds a grandchild by id without its routing, and walks up', async () => {
    expect(await gateway.data('{ vote(id: "v3") { answer { id question { id } } } }')).toEqual({
      vote: { answer: { id: 'a3', question: { id: 'q2' } } },
    });
  });

  test('gives null for a parent that is gone, and for an id of another relation', async () => {
    expect(await gateway.data('{ answer(id: "orphan") { question { id } } question(id: "a1") { id } }')).toEqual({
      answer: { question: null },
      question: null,
    });
  });

  test("pages through one parent's children without a key", async () => {
    const query = `query ($after: String) {
      question(id: "q2") { answers(first: 1, after: $after) { nodes { id } pageInfo { endCursor hasNextPage } } }
    }`;
    const first = (await gateway.data(query)).question.answers;
    const second = (await gateway.data(query, { after: first.pageInfo.endCursor })).question.answers;
    expect([first, second].map((page) => [...idsOf(page), page.pageInfo.hasNextPage])).toEqual([
      ['a3', true],
      ['a4', false],
    ]);
  });

  test.each([
    ['questions', 'where: { answers: { some: { votes: { some: { user: { eq: "gus" } } } } } }', 'q2'],
    ['questions', 'where: { answers: { every: { user: { eq: "cat" } } } }', 'q1 q3'],
    ['questions', 'where: { answers: { count: { gte: 2 } }, comments: { none: {} } }', 'q2'],
    ['questions', 'where: { not: { user: { eq: "ann" } } }', 'q2'],
    ['questions', 'where: { answers: { some: { links: { some: { site: { eq: "wiki" } } } } } }', 'q1'],
    ['votes', 'where: { answer: { question: { user: { eq: "ann" } } } }', 'v1 v2'],
    ['comments', 'where: { question: { answers: { some: { points: { eq: 20 } } } } }', 'c1'],
    ['questions', 'search: { text: "scattering", fields: { field: ANSWERS_BODY } }', 'q2'],
  ])('%s(%s) gives %s', async (field, args, ids) => {
    expect(
      idsOf((await gateway.data(`{ ${field}(${args}) { nodes { id } } }`))[field])
        .sort()
        .join(' '),
    ).toBe(ids);
  });

  test('facets of children, grandchildren and nested entries of children count parents', async () => {
    const { questions } = await gateway.data(`{ questions { facets { answers {
      user { buckets { value count } }
      votes { user { buckets { value count } values { nodes { value count } } } }
      links { site { buckets { value count } } }
    } } } }`);
    const { user, votes, links } = questions.facets.answers;
    expect([user.buckets, votes.user.buckets, votes.user.values.nodes, links.site.buckets].map(counts)).toEqual([
      { cat: 2, dan: 1 },
      { fay: 1, gus: 1 },
      { fay: 1, gus: 1 },
      { wiki: 1 },
    ]);
  });

  test("sub-facets and top inside a child's bucket cover its parents", async () => {
    const { questions } = await gateway.data(`{ questions { facets { answers { user { buckets {
      value
      top(orderBy: { field: POINTS, direction: DESC }) { id answers { totalCount } }
      facets { user { buckets { value count } } answers { user { buckets { value count } } } comments { user { buckets { value count } } } }
    } } } } } }`);
    const summary = ({ value, top, facets }) => [
      value,
      top.map(({ id, answers }) => `${id}:${answers.totalCount}`),
      ...[facets, facets.answers, facets.comments].map(({ user }) => counts(user.buckets)),
    ];
    expect(questions.facets.answers.user.buckets.map(summary)).toEqual([
      ['cat', ['q2:2', 'q1:2'], { ann: 1, bob: 1 }, { cat: 2, dan: 1 }, { dan: 1 }],
      ['dan', ['q2:2'], { bob: 1 }, { cat: 1, dan: 1 }, {}],
    ]);
  });

  test("the facets of one parent's children count only those", async () => {
    const { questions } = await gateway.data(`{ questions(orderBy: { field: POINTS }) {
      nodes { answers { facets { user { buckets { value count } } } } }
    } }`);
    expect(questions.nodes.map(({ answers }) => counts(answers.facets.user.buckets))).toEqual([
      { cat: 2 },
      { cat: 1, dan: 1 },
      {},
    ]);
  });

  test('ticking a value of a child keeps the other values', async () => {
    const { questions } = await gateway.data(`{ questions(refine: { answers: { some: { user: { eq: "dan" } } } }) {
      totalCount facets { answers { user { buckets { value count } } } }
    } }`);
    expect([questions.totalCount, counts(questions.facets.answers.user.buckets)]).toEqual([1, { cat: 2, dan: 1 }]);
  });

  test('a forced filter on the parents hides their children and grandchildren', async () => {
    const guarded = await indices.serve({ [index]: { filter: ({ sub }) => ({ user: { eq: sub } }) } });
    const query = '{ questions { totalCount } answers { totalCount } votes { nodes { id } } vote(id: "v1") { id } }';
    expect(await guarded.data(query, {}, { token: await tokenFor('bob') })).toEqual({
      questions: { totalCount: 1 },
      answers: { totalCount: 2 },
      votes: { nodes: [{ id: 'v3' }] },
      vote: null,
    });
  });
}

if (await hasJoins()) describe('a join field with several children and levels', joinTests);
else
  test('an engine without joins refuses the mapping', () =>
    expect(indices.create('forum', properties)).rejects.toThrow('join'));
