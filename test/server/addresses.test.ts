import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startGateway } from '../support/gateway.ts';

let gateway;
beforeAll(async () => {
  gateway = await startGateway();
});
afterAll(() => gateway.close());

it.each([
  ['POST', '/graphql'],
  ['GET', '/graphql'],
  ['GET', '/health'],
])('answers a %s of %s under a malformed Host with 400, and no stack trace', async (method, path) => {
  const headers = { host: 'a b[', 'content-type': 'application/json' };
  const sent = request(new URL(path, gateway.url), { method, headers });
  const [response] = await once(sent.end(method === 'POST' ? '{"query":"{ __typename }"}' : undefined), 'response');
  expect([response.statusCode, await text(response)]).toEqual([400, '']);
});
