import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { readSettings } from '../../src/cli/config/settings.ts';
import { folderWithConfig } from './setup.ts';

beforeEach(() => {
  for (const name of Object.keys(process.env).filter((key) => /^(ELASTICSEARCH_|FACETGATE_|PORT$)/.test(key)))
    vi.stubEnv(name, undefined);
});
afterEach(() => vi.unstubAllEnvs());

function settingsOf({ file = {}, env = {}, flags = {} }) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  return readSettings({ config: join(folderWithConfig(JSON.stringify(file)), 'facetgate.config.mjs'), ...flags });
}

test('a flag beats the environment, which beats the file', async () => {
  const file = { url: 'http://file', port: 1, prefix: 'file-', auth: { secret: 'file', issuer: 'file' } };
  const env = { ELASTICSEARCH_URL: 'http://env', PORT: '2', FACETGATE_JWT_SECRET: 'env' };
  const flags = { url: 'http://one, http://two', port: '3', prefix: '' };
  expect(await settingsOf({ file })).toEqual(file);
  expect(await settingsOf({ file, env })).toMatchObject({
    url: ['http://env'],
    port: 2,
    auth: { secret: 'env', issuer: 'file' },
  });
  expect(await settingsOf({ file, env, flags })).toMatchObject({
    url: ['http://one', 'http://two'],
    port: 3,
    prefix: '',
  });
});

test("an address or a login in the environment replaces the file's, of whichever kind", async () => {
  const env = { ELASTICSEARCH_CLOUD_ID: 'cloud:abc', ELASTICSEARCH_USERNAME: 'ada', ELASTICSEARCH_PASSWORD: 'word' };
  expect(await settingsOf({ file: { url: 'http://file', apiKey: 'key' }, env })).toEqual({
    cloudId: 'cloud:abc',
    username: 'ada',
    password: 'word',
    auth: {},
  });
});

test('--url beats a cloud id in the environment', async () => {
  const settings = await settingsOf({ env: { ELASTICSEARCH_CLOUD_ID: 'cloud:abc' }, flags: { url: 'http://flag' } });
  expect(settings.url).toEqual(['http://flag']);
});

test('an empty variable counts as unset', async () => {
  const file = { url: 'http://file', port: 1 };
  expect(await settingsOf({ file, env: { ELASTICSEARCH_URL: '', PORT: '' } })).toMatchObject(file);
});

test("--index chooses among the file's indices, and keeps what the file hides", async () => {
  const fields = { cost: { hidden: true } };
  const file = { indices: { tools: { type: 'Tool', fields }, users: {} } };
  const { indices } = await settingsOf({ file, flags: { index: ['tools=Item'] } });
  expect(indices).toEqual({ tools: { type: 'Item', fields } });
});

test('a path in the file is relative to the file', async () => {
  const folder = folderWithConfig("{ caFile: 'ca.pem', persisted: { from: './operations' } }");
  expect(await readSettings({ config: join(folder, 'facetgate.config.mjs') })).toMatchObject({
    caFile: join(folder, 'ca.pem'),
    persisted: { from: join(folder, 'operations') },
  });
});

test.each([
  [{ flags: { port: '80a' } }, '--port is "80a". Give a whole number from 0 to 65535.'],
  [{ env: { PORT: '70000' } }, 'PORT is "70000"'],
  [{ flags: { host: '' } }, '--host is empty'],
  [{ flags: { url: '' } }, '--url is empty'],
  [{ flags: { prefix: 'Shop' } }, 'lower-case'],
  [{ flags: { index: ['tools=my-tool'] } }, 'Give NAME or NAME=Type'],
  [{ env: { FACETGATE_LOG_LEVEL: 'debug' } }, 'info, warn, error or silent'],
  [{ env: { FACETGATE_JWKS_URL: 'https://id.example/keys' } }, 'FACETGATE_JWT_ISSUER'],
])('%j is refused by name', async (given, message) => {
  await expect(settingsOf(given)).rejects.toThrow(message);
});
