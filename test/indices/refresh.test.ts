import { expect, inject, onTestFinished, test, vi } from 'vitest';
import { onEngine } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { integer, keyword, namesIn, useIndices } from './support.ts';

const indices = useIndices();
const often = { refreshSeconds: 0.2 };

const addFields = (index, properties) => onEngine('PUT', `/${index}/_mapping`, { properties });
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 50 });
const appears = (gateway, name) => eventually(() => expect(namesIn(gateway, 'Doc')).toContain(name));

test('a field that is added appears without a restart, and takes no name that is in use', async () => {
  const index = await indices.create('growing', { num_pages: integer }, [{ num_pages: 1 }]);
  const gateway = await indices.serve({ [index]: { type: 'Doc' } }, often);
  const query = '{ doc(id: "0") { numPages colour } }';
  expect((await gateway.request(query)).codes).toEqual(['GRAPHQL_VALIDATION_FAILED']);
  await addFields(index, { colour: keyword, numPages: keyword });
  await indices.load(index, [{ num_pages: [1], numPages: 'other', colour: 'red' }]);
  await appears(gateway, 'colour');
  expect(await gateway.data(query)).toEqual({ doc: { numPages: 1, colour: 'red' } });
});

test('a new field stays hidden under `only`, and a new alias of a hidden field too', async () => {
  const index = await indices.create('guarded', { pay: integer, open: { properties: { name: keyword } } });
  const gateway = await indices.serve({ [index]: { type: 'Doc', only: ['open'] } }, often);
  await addFields(index, {
    late: keyword,
    open: { properties: { age: integer, wage: { type: 'alias', path: 'pay' } } },
  });
  await eventually(() => expect(namesIn(gateway, 'DocOpen')).toEqual(['age', 'name']));
  expect(namesIn(gateway, 'Doc')).toEqual(['id', 'open']);
});

test('an object that had no fields at the start stays JSON', async () => {
  const index = await indices.create('bare', { labels: { type: 'object' } });
  const gateway = await indices.serve({ [index]: { type: 'Doc' } }, often);
  await indices.load(index, [{ labels: { team: 'search' }, late: 1 }]);
  await appears(gateway, 'late');
  expect(await gateway.data('{ doc(id: "0") { labels } }')).toEqual({ doc: { labels: { team: 'search' } } });
});

test('follows an alias to an index that stores its fields otherwise', async () => {
  const alias = `${indices.prefix}current`;
  const words = (twin) => ({ type: 'text', fields: { [twin]: keyword } });
  const old = await indices.create('v1', { title: words('raw'), day: { type: 'date' } }, [], {
    aliases: { [alias]: {} },
  });
  const gateway = await indices.serve({ [alias]: { type: 'Doc' } }, often);
  const properties = { title: words('keyword'), day: { type: 'date', format: 'dd/MM/yyyy' }, late: keyword };
  const index = await indices.create('v2', properties, [{ title: 'Red Hat', day: '02/01/2020' }]);
  await onEngine('POST', '/_aliases', { actions: [{ remove: { index: old, alias } }, { add: { index, alias } }] });
  await appears(gateway, 'late');
  const { docs } = await gateway.data('{ docs(where: { title: { eq: "Red Hat" } }) { nodes { day } } }');
  expect(docs.nodes).toEqual([{ day: '2020-01-02T00:00:00.000Z' }]);
});

test('a failed refresh keeps the schema, and a later one catches up', async () => {
  const index = await indices.create('flaky', { name: keyword }, [{ name: 'kept' }]);
  const proxy = await startProxy(inject('engineUrl'));
  onTestFinished(proxy.close);
  const gateway = await indices.serve({ [index]: { type: 'Doc' } }, { ...often, url: proxy.url });
  let refused = 0;
  proxy.intercept = async ({ path, forward, reply }) => {
    if (!path.includes('_mapping')) return reply(await forward());
    refused++;
    reply({ status: 403, body: { error: { type: 'security_exception', reason: 'no' } } });
  };
  await eventually(() => expect(refused).toBeGreaterThan(0));
  await addFields(index, { late: keyword });
  await eventually(() => expect(refused).toBeGreaterThan(2));
  expect(await gateway.data('{ doc(id: "0") { name } }')).toEqual({ doc: { name: 'kept' } });
  expect(namesIn(gateway, 'Doc')).toEqual(['id', 'name']);
  proxy.intercept = undefined;
  await appears(gateway, 'late');
});

test('starts and is ready where the credentials may not ask about the cluster, and never writes', async () => {
  const index = await indices.create('narrow', { name: keyword }, [{ name: 'kept' }]);
  const proxy = await startProxy(inject('engineUrl'));
  onTestFinished(proxy.close);
  proxy.intercept = async ({ method, path, forward, reply }) => {
    const allowed = method === 'GET' ? /\/(_mapping|_settings)/.test(path) : /\/_m?search/.test(path);
    reply(allowed ? await forward() : { status: 403, body: { error: { type: 'security_exception', reason: 'no' } } });
  };
  const gateway = await indices.serve({ [index]: { type: 'Doc' } }, { url: proxy.url });
  expect((await fetch(new URL('/ready', gateway.url))).status).toBe(200);
  expect(await gateway.data('{ docs { totalCount } }')).toEqual({ docs: { totalCount: 1 } });
  expect(gateway.service.schema.getMutationType()).toBeUndefined();
});
