import { once } from 'node:events';
import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { secret, startGateway } from '../support/gateway.ts';

const now = Math.floor(Date.now() / 1000);
const claims = { sub: 'ann', groups: ['staff'], scope: 'openid sales', exp: now + 3600 };
const signed = (changes, key = secret, alg = 'HS256') =>
  new SignJWT({ ...claims, ...changes }).setProtectedHeader({ alg }).sign(Buffer.from(key));
const query = '{ books { totalCount } sales { totalCount } }';
const accepted = { books: { totalCount: 2 }, sales: { totalCount: 0 } };
let gateway;

beforeAll(async () => {
  gateway = await startGateway();
  await gateway.saveBooks([{ title: 'Public' }, { title: 'For staff', access: { allow: ['group:staff'] } }]);
});
afterAll(() => gateway?.close());

function expectRefused({ response, codes, data }) {
  expect({ status: response.status, codes, data }).toEqual({
    status: 401,
    codes: ['UNAUTHENTICATED'],
    data: undefined,
  });
  expect(response.headers.get('www-authenticate')).toMatch(/^Bearer/);
}

describe('with a secret', () => {
  it('takes the groups and scopes of a valid token, and shows what is public without one', async () => {
    expect(await gateway.data(query, {}, { token: await signed({}) })).toEqual(accepted);
    expect(await gateway.data(query, {}, { token: await signed({ scope: ['sales'] }) })).toEqual(accepted);
    expect(await gateway.data('{ books { totalCount } }')).toEqual({ books: { totalCount: 1 } });
  });

  it.each([
    ['has expired', () => signed({ exp: now - 60 })],
    ['is not valid yet', () => signed({ nbf: now + 3600 })],
    ['never expires', () => signed({ exp: undefined })],
    ['names no user', () => signed({ sub: undefined })],
    ['has groups that are not a list', () => signed({ groups: 'staff' })],
    ['was signed with another secret', () => signed({}, 'another secret, just as long as the right one')],
    ['was signed with another algorithm', () => signed({}, secret, 'HS512')],
    ['is not signed', () => new UnsecuredJWT(claims).encode()],
    ['is no token at all', () => 'undefined'],
  ])('refuses a token that %s, even for what is public', async (_, make) => {
    expectRefused(await gateway.request('{ books { totalCount } }', {}, { token: await make() }));
  });

  it.each(['Basic YW5uOmFubg==', 'Bearer'])('refuses the header "%s"', async (authorization) => {
    expectRefused(await gateway.request(query, {}, { headers: { authorization } }));
  });

  it('stops taking a token that it has seen once that expires', async () => {
    const token = await signed({ exp: Math.floor(Date.now() / 1000) + 3 });
    const codes = async () => (await gateway.request('{ __typename }', {}, { token })).codes;
    expect(await codes()).toEqual([]);
    await expect.poll(codes, { interval: 250, timeout: 10_000 }).toEqual(['UNAUTHENTICATED']);
  });
});

describe('with a JWKS URL', () => {
  const issued = { iss: 'https://login.example', aud: 'facetgate' };
  const pairs = {};
  const keys = [];
  const issuer = createServer((request, response) =>
    response.writeHead(request.url === '/keys' ? 200 : 500).end(JSON.stringify({ keys })),
  );
  const startChecking = (path) => {
    const auth = {
      jwksUrl: `http://127.0.0.1:${issuer.address().port}${path}`,
      issuer: issued.iss,
      audience: issued.aud,
    };
    return startGateway({ prefix: gateway.prefix, auth, logLevel: 'silent' });
  };
  const issue = (alg, changes = {}, key = pairs[alg].privateKey) =>
    new SignJWT({ ...claims, ...issued, ...changes }).setProtectedHeader({ alg, kid: alg }).sign(key);
  let checking;

  beforeAll(async () => {
    for (const alg of ['RS256', 'ES256', 'EdDSA']) {
      pairs[alg] = await generateKeyPair(alg);
      keys.push({ ...(await exportJWK(pairs[alg].publicKey)), kid: alg });
    }
    await once(issuer.listen(0, '127.0.0.1'), 'listening');
    checking = await startChecking('/keys');
  });
  afterAll(async () => {
    await checking?.close();
    issuer.close();
  });

  it.each(['RS256', 'ES256', 'EdDSA'])('takes a token that the issuer signed with %s', async (alg) => {
    expect(await checking.data(query, {}, { token: await issue(alg) })).toEqual(accepted);
  });

  it.each([
    ['is for another audience', () => issue('ES256', { aud: 'billing' })],
    ['is from another issuer', () => issue('ES256', { iss: 'https://other.example' })],
    ['was signed with another key', async () => issue('ES256', {}, (await generateKeyPair('ES256')).privateKey)],
    ['names a key that the issuer lacks', async () => issue('ES384', {}, (await generateKeyPair('ES384')).privateKey)],
    ['was signed with a secret', () => signed(issued)],
  ])('refuses a token that %s', async (_, make) => {
    expectRefused(await checking.request(query, {}, { token: await make() }));
  });

  it('asks to try again while the keys cannot be fetched, and still serves what is public', async ({
    onTestFinished,
  }) => {
    const cutOff = await startChecking('/broken');
    onTestFinished(() => cutOff.close());
    const { response, data } = await cutOff.request(query, {}, { token: await issue('ES256') });
    expect([response.status, response.headers.has('retry-after'), data]).toEqual([503, true, undefined]);
    expect(await cutOff.data('{ books { totalCount } }')).toEqual({ books: { totalCount: 1 } });
  });
});

it('is read-only with neither a secret nor a URL', async ({ onTestFinished }) => {
  const open = await startGateway({ prefix: gateway.prefix, auth: {} });
  onTestFinished(() => open.close());
  expectRefused(await open.request(query, {}, { token: await signed({ scope: 'admin' }) }));
  expect((await open.request('mutation { saveBook(input: { title: "New" }) { id } }')).codes).toEqual([
    'UNAUTHENTICATED',
  ]);
  expect(await open.data('{ books { totalCount } }')).toEqual({ books: { totalCount: 1 } });
});
