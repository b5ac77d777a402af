// Usage: npx tsc && npx tsx test/standalone/security.ts
// Starts Elasticsearch 8 with passwords and TLS, and serves one of its indices. It needs Java, Maven and openssl.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { pbkdf2Sync, randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { createEngine } from '../../src/index.ts';
import { startNode } from '../../src/local/index.ts';
import { waitFor } from '../../src/local/readiness.ts';
import { runCommand, startServing } from '../support/command.ts';

const folder = mkdtempSync(join(tmpdir(), 'facetgate-security-'));
const password = randomBytes(12).toString('hex');
const read = (name) => readFileSync(join(folder, name), 'utf8');
const openssl = (args) => execFileSync('openssl', args.split(' '), { cwd: folder, stdio: 'pipe' });

function makeCertificates() {
  const make = (name, more = '') =>
    openssl(`req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=${name} -keyout ${name}.key -out ${name}.pem${more}`);
  make('ca');
  make('stranger');
  make('node', ' -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE');
}

function userLine(name) {
  const salt = randomBytes(32);
  const hash = pbkdf2Sync(password, salt, 10_000, 32, 'sha512');
  return `${name}:{PBKDF2}10000$${salt.toString('base64')}$${hash.toString('base64')}\n`;
}

const roles = {
  owner: { cluster: ['all'], indices: [{ names: ['*'], privileges: ['all'], allow_restricted_indices: true }] },
  reader: { indices: [{ names: ['products'], privileges: ['read', 'view_index_metadata'] }] },
};

/** The published distribution cannot create its own security index: see docs/engines.md. */
const securityIndex = {
  aliases: { '.security': {} },
  settings: { 'index.format': 6, number_of_replicas: 0, analysis: { analyzer: { email: { tokenizer: 'standard' } } } },
  mappings: { _meta: { managed_index_mappings_version: 0 } },
};

let node;
let owner;
let apiKey;

before(async () => {
  makeCertificates();
  node = await startNode({
    distribution: 'elasticsearch-8',
    heap: '512m',
    settings: {
      'xpack.security.enabled': true,
      'xpack.security.http.ssl.enabled': true,
      'xpack.security.http.ssl.key': 'node.key',
      'xpack.security.http.ssl.certificate': 'node.pem',
    },
    files: {
      'node.key': read('node.key'),
      'node.pem': read('node.pem'),
      users: userLine('owner') + userLine('reader'),
      users_roles: 'owner:owner\nreader:reader\n',
      'roles.yml': Object.entries(roles)
        .map(([name, role]) => `${name}:\n  ${JSON.stringify(role)}\n`)
        .join(''),
    },
  });
  owner = createEngine({ url: node.url, username: 'owner', password, ca: read('ca.pem') });
  const send = (method, path, body?, query?) => owner.request({ method, path, body, query });
  await waitFor(() => send('GET', '/_cluster/health', undefined, { wait_for_status: 'yellow' }).catch(() => false));
  await send('PUT', '/keys', securityIndex);
  await send('PUT', '/products/_doc/1', { name: 'Lamp', tags: ['a', 'b'] }, { refresh: 'true' });
  await send('PUT', '/salaries/_doc/1', { pay: 1 });
  const key = await send('POST', '/_security/api_key', { name: 'gateway', role_descriptors: { reader: roles.reader } });
  apiKey = key.encoded;
});

after(async () => {
  await owner?.close();
  await node?.stop();
  rmSync(folder, { recursive: true });
});

const environment = (more) => ({ ELASTICSEARCH_URL: node.url, ELASTICSEARCH_CA_FILE: join(folder, 'ca.pem'), ...more });
const withKey = (more = {}) => environment({ ELASTICSEARCH_API_KEY: apiKey, ...more });
const withPassword = (given) => environment({ ELASTICSEARCH_USERNAME: 'reader', ELASTICSEARCH_PASSWORD: given });

async function assertServes(env) {
  const serving = await startServing(['serve', '--index', 'products'], { env, cwd: folder });
  try {
    const query = '{ product(id: "1") { name tags } products { facets { name { buckets { value } } } } }';
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(serving.url, { method: 'POST', headers, body: JSON.stringify({ query }) });
    assert.deepEqual((await response.json()).data, {
      product: { name: 'Lamp', tags: ['a', 'b'] },
      products: { facets: { name: { buckets: [{ value: 'Lamp' }] } } },
    });
    assert.equal((await fetch(new URL('/ready', serving.url))).status, 200);
  } finally {
    await serving.stop();
  }
}

async function assertRefuses(env, message, index = 'products') {
  const { code, stderr } = await runCommand(['serve', '--index', index, '--port', '0'], { env, cwd: folder });
  assert.equal(code, 1, stderr);
  assert.match(stderr, message);
  for (const credential of [password, apiKey]) assert.ok(!stderr.includes(credential), 'It printed a credential.');
}

test('serves over TLS with a read-only API key, and is ready', () => assertServes(withKey()));

test('serves over TLS with the password of a reader', () => assertServes(withPassword(password)));

test('says that a password is wrong', () => assertRefuses(withPassword(`${password}!`), /wrong password/));

test('says that the CA is unknown, where none is given', () =>
  assertRefuses(withKey({ ELASTICSEARCH_CA_FILE: undefined }), /unknown authority.*ELASTICSEARCH_CA_FILE/));

test('says that the CA is unknown, where another is given', () =>
  assertRefuses(withKey({ ELASTICSEARCH_CA_FILE: join(folder, 'stranger.pem') }), /unknown authority/));

test('names the privileges that a key lacks for an index', () =>
  assertRefuses(withKey(), /`read` and `view_index_metadata`/, 'salaries'));

test('says that the URL needs https', () =>
  assertRefuses(withKey({ ELASTICSEARCH_URL: node.url.replace('https:', 'http:') }), /use https:\/\//));
