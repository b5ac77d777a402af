import { randomUUID } from 'node:crypto';
import { print } from 'graphql';
import { expect, inject } from 'vitest';
import { createGateway } from '../../src/cli/gateway.ts';
import { createEngine } from '../../src/index.ts';
import { signToken } from '../../src/server/use-identity.ts';

export const secret = 'a secret for tests, and long enough for HS256';

export const uniquePrefix = () => `test-${randomUUID().slice(0, 8)}-`;

export const tokenFor = (user, { groups = [], scopes = [], seconds = 3600 } = {}) =>
  signToken({ user, groups, scopes, seconds }, { secret });

/** A request straight to the engine, to set up or look behind the gateway. A string body is NDJSON. */
export async function onEngine(method, path, body?) {
  const lines = typeof body === 'string';
  const response = await fetch(inject('engineUrl') + path, {
    method,
    headers: { 'content-type': lines ? 'application/x-ndjson' : 'application/json' },
    body: lines || body === undefined ? body : JSON.stringify(body),
  });
  const reply = await response.json();
  if (!response.ok) throw new Error(`${method} ${path}: ${JSON.stringify(reply)}`);
  return reply;
}

/** Deletes every index whose name starts with a prefix. */
export async function dropIndices(prefix) {
  const names = Object.keys(await onEngine('GET', `/${prefix}*/_settings`));
  if (names.length > 0) await onEngine('DELETE', `/${names.join(',')}`);
}

/** A GraphQL client of the gateway at `url`. A request is anonymous unless it has a `token`. */
export function clientOf(url) {
  /** The whole result, with the HTTP response and the code of each error. */
  const request = async (query, variables = {}, { token, headers, extensions, signal } = {}) => {
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }), ...headers },
      body: JSON.stringify({ query: typeof query === 'string' ? query : print(query), variables, extensions }),
      signal,
    });
    const result = await response.json();
    return { ...result, response, codes: result.errors?.map((error) => error.extensions.code) ?? [] };
  };
  /** The data of a result that has no errors. */
  const data = async (query, variables = {}, options = {}) => {
    const result = await request(query, variables, options);
    expect(result.errors).toBeUndefined();
    return result.data;
  };
  const admin = async (query, variables = {}) =>
    data(query, variables, { token: await tokenFor('root', { scopes: ['admin'] }) });
  return {
    url,
    request,
    data,
    /** As `data`, with the scope `admin`. */
    admin,
    /** The data, and the requests that the engine was sent for it. An `_msearch` body is a header and a search in turn. */
    async traced(query, variables = {}) {
      const token = await tokenFor('root', { scopes: ['admin'] });
      const result = await request(query, variables, { token, extensions: { trace: true } });
      expect(result.errors).toBeUndefined();
      return { data: result.data, roundTrips: result.extensions.trace.roundTrips };
    },
    async saveBooks(books) {
      for (let start = 0; start < books.length; start += 500) {
        const mutation = 'mutation ($inputs: [BookInput!]!) { saveBooks(inputs: $inputs) { error { message } } }';
        const { saveBooks } = await admin(mutation, { inputs: books.slice(start, start + 500) });
        expect(saveBooks.filter(({ error }) => error)).toEqual([]);
      }
    },
  };
}

/**
 * What `facetgate serve` runs, in this process and on a free port. `settings` are those of the configuration file.
 * Unless they name a prefix, the catalog is a new one, and is deleted on `close`.
 */
export async function startGateway(settings = {}) {
  const prefix = settings.prefix ?? uniquePrefix();
  const engine = createEngine({ url: inject('engineUrl'), ...settings });
  const gateway = await createGateway(engine, { auth: { secret }, logLevel: 'error', ...settings, prefix });
  return {
    ...clientOf(await gateway.listen({ port: 0 })),
    prefix,
    service: gateway.service,
    async close() {
      await gateway.close();
      await engine.close();
      if (settings.prefix === undefined) await dropIndices(prefix);
    },
  };
}
