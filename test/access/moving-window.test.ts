import SchemaBuilder from '@pothos/core';
import { graphql } from 'graphql';
import { afterAll, afterEach, beforeAll, expect, inject, it, vi } from 'vitest';
import FacetgatePlugin, { createEngine, defineIndex, field } from '../../src/index.ts';
import { dropIndices, onEngine, uniquePrefix } from '../support/gateway.ts';

const day = 86_400_000;
const prefix = uniquePrefix();
const engine = createEngine({ url: inject('engineUrl') });
const { name, body, types } = defineIndex({
  name: `${prefix}offers`,
  types: {
    Offer: {
      key: 'id',
      fields: { id: field.keyword({ required: true }), ends: field.dateTime() },
      access: () => ({ ends: { gt: 'now' } }),
    },
  },
});
const builder = new SchemaBuilder({ plugins: [FacetgatePlugin], facetgate: { engine } });
builder.queryType({ fields: (t) => ({ offers: t.search({ type: types.Offer }) }) });
const schema = builder.toSchema();

beforeAll(async () => {
  await onEngine('PUT', `/${name}`, body);
  for (const [id, days] of Object.entries({ a: 30, b: 1, c: 30 }))
    await onEngine('PUT', `/${name}/_doc/${id}?refresh=true`, { id, ends: new Date(Date.now() + days * day) });
});
afterEach(() => vi.useRealTimers());
afterAll(async () => {
  await engine.close();
  await dropIndices(prefix);
});

async function offers(after?) {
  const source = `query ($after: String) {
    offers(where: { ends: { lt: "now+1y" } }, first: 1, after: $after) { nodes { id } pageInfo { endCursor } }
  }`;
  const { data, errors } = await graphql({ schema, source, variableValues: { after }, contextValue: {} });
  expect(errors).toBeUndefined();
  return data.offers;
}

it('hides a document whose time is up from someone who kept an earlier cursor', async () => {
  const { endCursor } = (await offers()).pageInfo;
  expect((await offers(endCursor)).nodes).toEqual([{ id: 'b' }]);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 2 * day });
  expect((await offers(endCursor)).nodes).toEqual([{ id: 'c' }]);
});
