import { readFileSync } from 'node:fs';
import { afterAll, expect, inject, test } from 'vitest';
import { runCommand } from '../support/command.ts';
import { dropIndices, secret, uniquePrefix } from '../support/gateway.ts';
import { serving } from './setup.ts';

const prefix = uniquePrefix();
afterAll(() => dropIndices(prefix));

const on = (name) => ['--url', inject('engineUrl'), '--prefix', `${prefix}${name}-`];
const save = 'mutation { saveBook(input: { id: "mine", title: "Mine" }) { id } }';

test('`demo` loads the sample once, and what its token writes is there at the next start', async () => {
  const first = await serving(['demo', ...on('demo')]);
  const { books } = await first.data('{ books { totalCount } }');
  expect(first.output.stderr).toContain(`Loaded the sample: ${books.totalCount} books`);
  await first.data(save, {}, { token: first.token });
  expect((await first.stop('SIGINT')).code).toBe(0);

  const second = await serving(['demo', ...on('demo')]);
  expect(await second.data('{ books { totalCount } }')).toEqual({ books: { totalCount: books.totalCount + 1 } });
  // Each start makes up its own secret.
  expect((await second.request(save, {}, { token: first.token })).codes).toEqual(['UNAUTHENTICATED']);
});

test('`serve` without a secret creates the catalog, listens on loopback, and is read-only', async () => {
  const server = await serving(['serve', ...on('open')]);
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/graphql$/);
  expect(await server.data('{ books { totalCount } }')).toEqual({ books: { totalCount: 0 } });
  expect((await server.request(save)).codes).toEqual(['UNAUTHENTICATED']);
  expect(await server.stop()).toMatchObject({ code: 0, stderr: expect.stringContaining('It is read-only') });
});

test('`token` prints a token that `serve` honours for its scopes alone', async () => {
  const env = { FACETGATE_JWT_SECRET: secret };
  const [server, { stdout, stderr }] = await Promise.all([
    serving(['serve', ...on('signed')], { env }),
    runCommand(['token', '--user', 'ada', '--groups', 'a, b', '--scopes', 'write,sale', '--hours', '2'], { env }),
  ]);
  const token = stdout.trim();
  const claims = JSON.parse(Buffer.from(token.split('.')[1], 'base64url'));
  expect(claims).toMatchObject({ sub: 'ada', groups: ['a', 'b'], scope: 'write sale' });
  expect(claims.exp - claims.iat).toBe(7200);
  expect(stderr).toContain('Did you mean `sales`?');
  expect(await server.data(save, {}, { token })).toEqual({ saveBook: { id: 'mine' } });
  expect((await server.request('{ sales { totalCount } }', {}, { token })).codes).toEqual(['FORBIDDEN']);
});

test("`schema` prints the catalog's schema with no engine", async () => {
  const published = readFileSync(new URL('../../schema/schema.graphql', import.meta.url), 'utf8');
  expect(await runCommand(['schema'])).toMatchObject({ code: 0, stdout: published, stderr: '' });
});
