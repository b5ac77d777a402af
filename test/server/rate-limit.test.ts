import { afterAll, beforeAll, expect, test } from 'vitest';
import { createServer } from '../../src/index.ts';
import { clientOf, secret, startGateway, tokenFor } from '../support/gateway.ts';

let gateway;

beforeAll(async () => {
  gateway = await startGateway({ rateLimit: { requests: 2, seconds: 3600 } });
});

afterAll(() => gateway?.close());

async function limitedTo(rateLimit, { onTestFinished }) {
  const server = createServer({ schema: gateway.service.schema, auth: { secret }, rateLimit });
  onTestFinished(() => server.close());
  return clientOf(await server.listen({ port: 0 }));
}

async function statuses(client, requests) {
  const seen = [];
  for (const options of requests) seen.push((await client.request('{ __typename }', {}, options)).response.status);
  return seen;
}

const from = (address) => ({ headers: { 'x-forwarded-for': address } });

test('a caller past the limit gets OVERLOADED and Retry-After, while the probes still answer', async () => {
  expect(await statuses(gateway, [{}, {}])).toEqual([200, 200]);
  const { codes, response } = await gateway.request('{ __typename }');
  expect([codes, response.status]).toEqual([['OVERLOADED'], 429]);
  expect(Number(response.headers.get('retry-after'))).toBeGreaterThan(0);
  for (const path of ['/health', '/ready', '/metrics'])
    expect((await fetch(new URL(path, gateway.url))).status).toBe(200);
});

test('each user has an allowance of their own, whichever token they send', async () => {
  const tokens = [tokenFor('ann'), tokenFor('ann', { seconds: 60 }), tokenFor('ann', { seconds: 90 }), tokenFor('bo')];
  const requests = (await Promise.all(tokens)).map((token) => ({ token }));
  expect(await statuses(gateway, requests)).toEqual([200, 200, 429, 200]);
});

test('X-Forwarded-For counts only as far as proxies are configured', async (context) => {
  const direct = await limitedTo({ requests: 1, seconds: 3600 }, context);
  expect(await statuses(direct, [from('203.0.113.1'), from('203.0.113.2')])).toEqual([200, 429]);
  const proxied = await limitedTo({ requests: 1, seconds: 3600, proxies: 1 }, context);
  const requests = [from('203.0.113.1'), from('203.0.113.2'), from('made-up, 203.0.113.1')];
  expect(await statuses(proxied, requests)).toEqual([200, 200, 429]);
});

test('the allowance comes back with time', async (context) => {
  const client = await limitedTo({ requests: 1, seconds: 0.3 }, context);
  await expect.poll(() => statuses(client, [{}, {}]), { timeout: 20_000, interval: 350 }).toEqual([200, 429]);
  await expect.poll(() => statuses(client, [{}]), { timeout: 20_000 }).toEqual([200]);
});
