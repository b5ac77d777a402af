// Kills a node of a three-node cluster, and then one of two gateways, under steady reads and writes.
// Run it with `npx tsx test/standalone/cluster-faults.ts [distribution]` after `npm run build`.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { startCluster } from '../../src/local/index.ts';
import { signToken } from '../../src/server/use-identity.ts';
import { startServing } from '../support/command.ts';

const distribution = process.argv[2] ?? 'elasticsearch-7';
const phaseMilliseconds = 15_000;
const pauseMilliseconds = 100;
const seeded = 60;
const secret = randomUUID();
const token = await signToken({ user: 'root', scopes: ['admin'], seconds: 3600 }, { secret });

const say = (line) => process.stdout.write(`${line}\n`);
const gateways = [];
const phases = [];
const wrong = [];
/** The books whose save was acknowledged, and the same for comments. */
const saved = [];
const commented = [];
let running = true;
let turn = 0;

const bookOf = (id, language) => ({ id, title: `Title ${id}`, language, authors: [{ name: `Author ${id}` }] });

async function askGateway({ url }, query, variables) {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', authorization: `Bearer ${token}` },
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors } = await response.json();
  if (errors) throw Object.assign(new Error(errors[0].message), { code: errors[0].extensions.code });
  return data;
}

/** As a plain load balancer would: to each gateway in turn, and to none that has refused a connection. Nothing is sent twice. */
async function ask(kind, query, variables = {}) {
  const alive = gateways.filter(({ down }) => !down);
  const gateway = alive[turn++ % alive.length];
  const request = { kind, started: performance.now() };
  try {
    return await askGateway(gateway, query, variables);
  } catch (error) {
    request.failure = error.code ?? 'no connection';
    if (error.cause?.code === 'ECONNREFUSED') gateway.down = true;
  } finally {
    phases.at(-1).requests.push({ ...request, ended: performance.now() });
  }
}

function check(what, actual, expected) {
  const [got, wanted] = [actual, expected].map((value) => JSON.stringify(value));
  if (got !== wanted) wrong.push(`${what}: got ${got}, expected ${wanted}`);
}

async function saveBook() {
  const input = bookOf(randomUUID(), 'de');
  if (await ask('write', 'mutation ($input: BookInput!) { saveBook(input: $input) { id } }', { input }))
    saved.push(input.id);
}

async function addComment() {
  const text = randomUUID();
  const mutation = 'mutation ($text: String!) { addComment(bookId: "seed-0", text: $text) { id } }';
  if (await ask('write', mutation, { text })) commented.push(text);
}

/** The seeded books are on every shard, so an answer that lacks one shows here. */
async function countSeeded() {
  const query = '{ books(where: { language: { eq: "en" } }) { totalCount facets { language { buckets { count } } } } }';
  const data = await ask('read', query);
  if (data)
    check('The seeded books', data.books, {
      totalCount: seeded,
      facets: { language: { buckets: [{ count: seeded }] } },
    });
}

const byAuthor = `query ($name: String) {
  books(where: { authors: { some: { name: { eq: $name } } } }) { nodes { title } }
}`;

async function readLatest() {
  const id = saved.at(-1) ?? 'seed-0';
  const data = await ask('read', byAuthor, { name: `Author ${id}` });
  if (data) check(`The acknowledged book ${id}`, data.books.nodes, [{ title: `Title ${id}` }]);
}

async function repeat(work) {
  while (running) await Promise.all([work(), sleep(pauseMilliseconds)]);
}

async function phase(name, fault = () => {}) {
  say(`${name}...`);
  phases.push({ name, requests: [] });
  fault();
  await sleep(phaseMilliseconds);
}

async function checkNothingIsLost(gateway) {
  const found = new Set();
  const page = `query ($after: String) {
    books(first: 500, after: $after, where: { authors: { some: {} } }) { nodes { id } pageInfo { hasNextPage endCursor } }
  }`;
  for (let pageInfo = { hasNextPage: true }; pageInfo.hasNextPage; ) {
    const { books } = await askGateway(gateway, page, { after: pageInfo.endCursor });
    for (const { id } of books.nodes) found.add(id);
    pageInfo = books.pageInfo;
  }
  const { book } = await askGateway(gateway, '{ book(id: "seed-0") { comments { text } } }');
  const texts = book.comments.map(({ text }) => text);
  check(
    'Lost books',
    saved.filter((id) => !found.has(id)),
    [],
  );
  check(
    'Lost comments',
    commented.filter((text) => !texts.includes(text)),
    [],
  );
  check('Comments stored twice', texts.length - new Set(texts).size, 0);
}

function summaryOf({ name, requests }) {
  const failed = requests.filter(({ failure }) => failure);
  const span = Math.max(...failed.map(({ ended }) => ended)) - Math.min(...failed.map(({ started }) => started));
  const share = (kind) => [failed, requests].map((list) => list.filter((one) => one.kind === kind).length).join(' of ');
  const slowest = Math.max(...requests.map(({ started, ended }) => ended - started));
  const codes = [...new Set(failed.map(({ failure }) => failure))].join(', ');
  const during = failed.length > 0 ? `, within ${Math.round(span)} ms (${codes})` : '';
  return `${name}: ${share('read')} reads and ${share('write')} writes failed${during}; the slowest took ${Math.round(slowest)} ms.`;
}

const cluster = await startCluster({ distribution, heap: '384m', report: say });
try {
  const urls = cluster.nodes.map(({ url }) => url);
  const fromCluster = async (path) => (await fetch(urls[0] + path)).json();
  const env = { ELASTICSEARCH_URL: urls.join(), FACETGATE_JWT_SECRET: secret, FACETGATE_LOG_LEVEL: 'error' };
  const config = new URL('cluster-faults.config.mjs', import.meta.url);
  const serve = () => startServing(['serve', '--config', fileURLToPath(config)], { env });
  gateways.push(await serve());
  gateways.push(await serve());
  const health = await fromCluster('/_cluster/health/catalog?wait_for_status=green&timeout=120s');
  if (health.status !== 'green' || health.active_shards !== 2 * health.active_primary_shards)
    throw new Error(`The catalog does not have one replica of each shard: ${JSON.stringify(health)}`);
  const inputs = Array.from({ length: seeded }, (_, at) => bookOf(`seed-${at}`, 'en'));
  await askGateway(gateways[0], 'mutation ($inputs: [BookInput!]!) { saveBooks(inputs: $inputs) { book { id } } }', {
    inputs,
  });

  // The elected master is the worst node to lose: no replica is promoted before there is a new one.
  const [{ node: master }] = await fromCluster('/_cat/master?format=json');
  const victim = cluster.nodes[Number(master.split('-')[1]) - 1];
  const calm = phase('No fault');
  const load = Promise.all([saveBook, saveBook, addComment, countSeeded, readLatest].map(repeat));
  await calm;
  await phase('The master node is killed', () => process.kill(victim.pid, 'SIGKILL'));
  await phase('A gateway is killed', () => gateways[0].stop('SIGKILL'));
  running = false;
  await load;

  await checkNothingIsLost(gateways[1]);
  if (saved.length === 0 || commented.length === 0) wrong.push('No write was acknowledged.');
  for (const one of phases) say(summaryOf(one));
  say(`${saved.length} books and ${commented.length} comments were acknowledged.`);
  say(wrong.length === 0 ? 'None was lost, and no answer was wrong.' : wrong.join('\n'));
  process.exitCode = wrong.length === 0 ? 0 : 1;
} finally {
  running = false;
  await Promise.all(gateways.map((gateway) => gateway.stop('SIGKILL')));
  await cluster.stop();
}
