import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { onEngine, startGateway, tokenFor } from '../support/gateway.ts';

let gateway;

beforeAll(async () => {
  gateway = await startGateway({ shards: 3 });
  await gateway.saveBooks([
    {
      id: 'a/b ?#é',
      title: 'Cien años de soledad',
      description: 'Rain, rain and more rain',
      rating: 4.1,
      language: 'es',
      authors: [{ name: 'Gabriel García Márquez' }],
      categories: [{ name: 'Magical realism' }],
    },
    { id: 'hidden', title: 'Soledad', access: { allow: ['user:nobody'] } },
  ]);
});
afterAll(() => gateway?.close());

const id = 'id: "a/b ?#é"';
const tool = async (selection) => Object.values((await gateway.admin(`{ admin { ${selection} } }`)).admin)[0];

it('tells the state of the cluster', async () => {
  const { version } = await onEngine('GET', '/');
  expect(await tool('health { engine cluster status nodes activeShards unassignedShards }')).toEqual({
    engine: expect.stringContaining(version.number),
    cluster: expect.any(String),
    status: expect.stringMatching(/^(green|yellow|red)$/),
    nodes: expect.any(Number),
    activeShards: expect.any(Number),
    unassignedShards: expect.any(Number),
  });
});

describe('analyze', () => {
  it.each(['TITLE', 'DESCRIPTION', 'CATEGORIES_NAME', 'AUTHORS_NAME'])(
    'gives the words that %s makes of a text',
    async (field) => {
      expect(await tool(`analyze(field: ${field}, text: "García, MÁRQUEZ") { token position start end }`)).toEqual([
        { token: 'garcia', position: 0, start: 0, end: 6 },
        { token: 'marquez', position: 1, start: 8, end: 15 },
      ]);
    },
  );

  it.each(['', '?!'])('gives no words for "%s"', async (text) => {
    expect(await tool(`analyze(field: TITLE, text: "${text}") { token }`)).toEqual([]);
  });
});

describe('termVectors', () => {
  it("gives a stored book's words, with how often and where", async () => {
    expect(
      await tool(`termVectors(${id}, field: DESCRIPTION) { term frequency positions approximateDocumentFrequency }`),
    ).toEqual([
      { term: 'and', frequency: 1, positions: [2], approximateDocumentFrequency: 1 },
      { term: 'more', frequency: 1, positions: [3], approximateDocumentFrequency: 1 },
      { term: 'rain', frequency: 3, positions: [0, 1, 4], approximateDocumentFrequency: 1 },
    ]);
  });

  it.each([
    ['AUTHORS_NAME', ['gabriel', 'garcia', 'marquez']],
    ['CATEGORIES_NAME', ['magical', 'realism']],
  ])('gives the words of %s', async (field, terms) => {
    expect((await tool(`termVectors(${id}, field: ${field}) { term }`)).map(({ term }) => term)).toEqual(terms);
  });

  it("gives the words of a credit, which is stored on its book's shard", async () => {
    const { book } = await gateway.admin(`{ book(${id}) { authors { nodes { id } } } }`);
    const { termVectors } = await tool(
      `author { termVectors(id: ${JSON.stringify(book.authors.nodes[0].id)}, field: NAME) { term } }`,
    );
    expect(termVectors.map(({ term }) => term)).toEqual(['gabriel', 'garcia', 'marquez']);
  });

  it('gives none for an empty field, and null for an unknown book', async () => {
    expect(await tool('termVectors(id: "hidden", field: DESCRIPTION) { term }')).toEqual([]);
    expect(await tool('termVectors(id: "unknown", field: TITLE) { term }')).toBeNull();
  });
});

describe('explain', () => {
  it('names the condition that a book fails', async () => {
    const args =
      'search: { text: "soledad" }, where: { rating: { gte: 4.5 }, authors: { some: {} } }, refine: { language: { eq: "es" } }';
    const { matched, parts } = await tool(`explain(${id}, ${args}) { matched parts { argument matched } }`);
    expect(matched).toBe(false);
    expect(Object.fromEntries(parts.map((part) => [part.argument, part.matched]))).toEqual({
      search: true,
      'where.rating': false,
      'where.authors': true,
      'refine.language': true,
    });
  });

  it.each([
    'search: { text: "soledad" }',
    'search: { text: "soledad marquez realism", mode: ALL_WORDS }',
    'search: { text: "soledad" }, boost: [{ fieldValue: { field: RATING } }, { where: { authors: { some: {} } }, weight: 2 }]',
  ])('gives the score that the book has under %s', async (args) => {
    const { books } = await gateway.data(`{ books(${args}) { edges { score } } }`);
    const { matched, score, scoring } = await tool(`explain(${id}, ${args}) { matched score scoring }`);
    expect(matched).toBe(true);
    expect(score).toBeCloseTo(books.edges[0].score, 4);
    expect(scoring).toMatchObject({ value: expect.closeTo(score, 4), details: expect.any(Array) });
  });

  it('has no score where the search does not match, and is null for an unknown book', async () => {
    expect(await tool(`explain(${id}, search: { text: "dune" }) { matched score }`)).toEqual({
      matched: false,
      score: null,
    });
    expect(await tool('explain(id: "unknown") { matched }')).toBeNull();
  });
});

describe('validate', () => {
  it('gives a request that finds on the engine what the gateway finds, and sends nothing', async () => {
    const { data, roundTrips } = await gateway.traced(`{ admin {
      validate(search: { text: "soledad" }, where: { rating: { gte: 4 } }, first: 5) { valid error request }
    } }`);
    const { valid, error, request } = data.admin.validate;
    expect({ valid, error, roundTrips }).toEqual({ valid: true, error: null, roundTrips: [] });
    const { hits } = await onEngine('POST', `/${request.index}/_search`, request.body);
    expect(hits.hits.map(({ _id }) => _id)).toEqual(['a/b ?#é']);
  });

  it.each([
    ['first: 501', /501.*500/],
    ['after: "nonsense"', /cursor/],
    ['search: { text: "access.allow:x", mode: LUCENE }', /access/],
  ])('says why %s would be refused', async (args, message) => {
    expect(await tool(`validate(${args}) { valid error request }`)).toEqual({
      valid: false,
      error: expect.stringMatching(message),
      request: null,
    });
  });

  it('works for sales too', async () => {
    const { validate } = await tool('sale { validate(where: { price: { gt: 1 } }) { request } }');
    expect(validate.request.index).toBe(`${gateway.prefix}sales`);
  });
});

describe('the trace', () => {
  const query = '{ books { totalCount } }';

  it.each([
    ['`extensions`', { extensions: { trace: true } }],
    ['a header', { headers: { 'x-facetgate-trace': 'true' } }],
  ])('gives each engine request and its time to an administrator who asks by %s', async (_, asking) => {
    const token = await tokenFor('root', { scopes: ['admin'] });
    const { extensions } = await gateway.request(query, {}, { token, ...asking });
    expect(extensions.trace.roundTrips).toEqual([
      {
        method: 'POST',
        path: expect.stringContaining('search'),
        milliseconds: expect.any(Number),
        body: expect.any(Array),
      },
    ]);
    expect(JSON.stringify(extensions)).toContain(`${gateway.prefix}catalog`);
  });

  it('is left out for everyone else, and where nobody asks', async () => {
    const extensions = { trace: true };
    const answers = await Promise.all([
      gateway.request(query, {}, { extensions }),
      gateway.request(
        query,
        {},
        { extensions, token: await tokenFor('ann', { scopes: ['write', 'sales', 'moderate'] }) },
      ),
      gateway.request(query, {}, { token: await tokenFor('root', { scopes: ['admin'] }) }),
    ]);
    expect(answers.map((answer) => answer.extensions?.trace)).toEqual([undefined, undefined, undefined]);
  });

  it('holds only the requests of its own operation', async () => {
    const texts = ['alpha', 'bravo', 'charlie'];
    const answers = await Promise.all(
      texts.map((text) => gateway.traced(`{ books(search: { text: "${text}" }) { totalCount } }`)),
    );
    const seen = answers.map(({ roundTrips }) => texts.filter((text) => JSON.stringify(roundTrips).includes(text)));
    expect(seen).toEqual(texts.map((text) => [text]));
  });

  it('shows the requests of a write', async () => {
    const { roundTrips } = await gateway.traced('mutation { updateBook(id: "hidden", patch: { rating: 1 }) { id } }');
    expect(roundTrips.map(({ path }) => path).join()).toContain('_bulk');
  });
});
