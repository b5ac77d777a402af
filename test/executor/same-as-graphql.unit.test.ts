import fc from 'fast-check';
import { buildSchema, getIntrospectionQuery, getOperationAST, parse, execute as reference, validate } from 'graphql';
import { expect, it } from 'vitest';
import { execute } from '../../src/server/executor.ts';

const fields =
  'id: ID! n(add: Int = 1, where: Where): Int child: Thing must: Thing! list: [Thing] strict: [Thing!] any: Any';
const schema = buildSchema(`
  input Where { not: Where, and: [Where!], n: Int }
  interface Named { id: ID! }
  type Thing implements Named { ${fields} }
  type Other implements Named { id: ID! }
  union Any = Thing | Other
  type Query { ${fields} }
  type Mutation { step(name: String!): [String!] }
`);

/** The same path gives the same value or failure. The reference gets no promises: in a list it leaves some unhandled. */
function resolverFor(name) {
  return (_, args, { seed, later }, { path }) => {
    let roll = seed;
    for (let at = path; at; at = at.prev)
      for (const letter of String(at.key)) roll = (roll * 31 + letter.charCodeAt(0)) % 9973;
    const thing = { __typename: roll % 3 === 0 && name === 'any' ? 'Other' : 'Thing' };
    const lists = [[], [thing, later ? Promise.resolve(thing) : thing], [thing, null], new Set([thing])];
    const values = { id: roll, n: JSON.stringify(args).length, list: lists[roll % 4], strict: lists[roll % 4] };
    const produce = () => {
      if (roll % 17 === 0) throw new Error(`thrown at ${roll}`);
      if (roll % 19 === 0) return new Error(`returned at ${roll}`);
      return roll % 13 === 0 ? null : (values[name] ?? thing);
    };
    return later && roll % 2 === 1 ? Promise.resolve().then(produce) : produce();
  };
}

for (const type of ['Query', 'Thing', 'Other']) {
  for (const field of Object.values(schema.getType(type).getFields())) field.resolve = resolverFor(field.name);
}
schema.getMutationType().getFields().step.resolve = async (_, { name }, { steps }) => {
  await new Promise((resolve) => setTimeout(resolve, name === 'slow' ? 10 : 0));
  steps.push(name);
  return [...steps];
};

const directive = fc.constantFrom('', '', '', '@skip(if: $flag)', '@include(if: $flag)', '@skip(if: false)');
const leaf = fc.constantFrom(
  'id',
  '__typename',
  'n',
  '__proto__: id',
  'two: n(add: 2)',
  'w: n(where: $where)',
  'in: n(where: { and: [{ n: $n }] })',
);
const { selection } = fc.letrec((tie) => ({
  selection: fc.array(tie('field'), { minLength: 1, maxLength: 4 }).map((some) => `{ ${some.join(' ')} }`),
  field: fc.oneof(
    { maxDepth: 4 },
    fc.tuple(leaf, directive).map((parts) => parts.join(' ')),
    fc
      .tuple(fc.constantFrom('child', 'must', 'list', 'strict', 'again: child', '...'), directive, tie('selection'))
      .map((parts) => parts.join(' ')),
    tie('selection').map((inner) => `any { ...Id ... on Thing ${inner} }`),
  ),
}));

const run = (document, variables, context, responseCharacters = 1e8) =>
  execute({ schema, document, operation: getOperationAST(document), variables, context, responseCharacters });

it('answers as the reference executor does, with the fields in the same order', async () => {
  const variables = fc.record(
    { flag: fc.boolean(), n: fc.constantFrom(1, null), where: fc.constantFrom({ not: { and: { n: 1 } } }, null) },
    { requiredKeys: ['flag'] },
  );
  const property = fc.asyncProperty(
    selection,
    fc.array(fc.tuple(variables, fc.nat(9000)), { minLength: 2, maxLength: 3 }),
    async (chosen, runs) => {
      const document = parse(
        `query ($flag: Boolean!, $where: Where, $n: Int) { root: child ${chosen} } fragment Id on Named { id }`,
      );
      expect(validate(schema, document).filter(({ message }) => !/never used/.test(message))).toEqual([]);
      for (const [variableValues, seed] of runs) {
        const ours = await run(document, variableValues, { seed, later: true });
        const theirs = await reference({ schema, document, variableValues, contextValue: { seed } });
        expect(JSON.stringify(ours.data)).toBe(JSON.stringify(theirs.data));
        // Of several failures under one null, either executor may report any.
        const reported = ({ errors = [], data }) =>
          new Set(
            errors.map(({ path }) =>
              path
                .slice(
                  0,
                  1 +
                    path.findIndex((_, at) => path.slice(0, at + 1).reduce((value, key) => value[key], data) === null),
                )
                .join(),
            ),
          );
        expect(reported(ours)).toEqual(reported(theirs));
      }
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 400 });
});

it('answers the introspection query as the reference executor does', async () => {
  const document = parse(getIntrospectionQuery());
  expect(JSON.stringify(await run(document, {}, {}))).toBe(JSON.stringify(await reference({ schema, document })));
});

it('runs the fields of a mutation one after another', async () => {
  const result = await run(parse('mutation { a: step(name: "slow") b: step(name: "quick") }'), {}, { steps: [] });
  expect(result).toEqual({ data: { a: ['slow'], b: ['slow', 'quick'] } });
});

it('refuses a wrong value deep inside a recursive variable', async () => {
  const result = await run(
    parse('query ($where: Where) { n(where: $where) }'),
    { where: { not: { not: { n: 'x' } } } },
    { seed: 1 },
  );
  expect(result).toEqual({
    errors: [expect.objectContaining({ message: expect.stringContaining('where.not.not.n') })],
  });
});

it('fails the whole operation once its result passes the limit', async () => {
  const document = parse(getIntrospectionQuery());
  const { length } = JSON.stringify(await run(document, {}, {}));
  expect(await run(document, {}, {}, 2 * length)).not.toHaveProperty('errors');
  expect(await run(document, {}, {}, length / 2)).toEqual({
    data: null,
    errors: [expect.objectContaining({ code: 'LIMIT_EXCEEDED' })],
  });
});
