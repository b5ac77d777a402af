import SchemaBuilder from '@pothos/core';
import { GraphQLError, GraphQLSchema } from 'graphql';
import { createGraphQLError } from 'graphql-yoga';
import { expect, inject, it } from 'vitest';

it('shares one copy of graphql with Pothos and Yoga', () => {
  const builder = new SchemaBuilder({});
  builder.queryType({ fields: (t) => ({ answer: t.int({ resolve: () => 42 }) }) });
  expect(builder.toSchema()).toBeInstanceOf(GraphQLSchema);
  expect(createGraphQLError('Refused')).toBeInstanceOf(GraphQLError);
});

it.skipIf(process.env.ELASTICSEARCH_URL)('is given an engine that is ready, on loopback', async () => {
  const url = new URL('/_cluster/health', inject('engineUrl'));
  expect(url.hostname).toBe('127.0.0.1');
  expect(await (await fetch(url)).json()).toMatchObject({ number_of_nodes: 1 });
});
