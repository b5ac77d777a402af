import { Agent, request } from 'node:http';

// biome-ignore lint/suspicious/noExplicitAny: each contender's reply has a shape of its own, and all are compared
export type Reply = any;

/** Sends a request and parses the reply. A string or a buffer is NDJSON. Without a body it is a GET. */
export type Send = (path: string, body?: object | string, method?: string) => Promise<Reply>;

// It drops idle connections before a server does, so that no request meets one that is closing.
const agent = new Agent({ keepAlive: true, timeout: 4000 });

/** A client on node:http, which leaves more of the machine to the contenders than fetch would. */
export function clientOf(url: string, headers: Record<string, string> = {}): Send {
  const { hostname, port } = new URL(url);
  const target = { host: hostname.replace(/[[\]]/g, ''), port, agent, timeout: 300_000 };
  return (path, body, method = body ? 'POST' : 'GET') =>
    new Promise<[number, string]>((resolve, reject) => {
      const lines = typeof body === 'string' || Buffer.isBuffer(body);
      const type = { 'content-type': lines ? 'application/x-ndjson' : 'application/json' };
      const call = request({ ...target, path, method, headers: { ...type, ...headers } }, (response) => {
        const chunks: Buffer[] = [];
        response.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
        response.on('end', () => resolve([response.statusCode ?? 0, Buffer.concat(chunks).toString()]));
      });
      call.on('error', reject).on('timeout', () => call.destroy(new Error(`${method} ${path} timed out.`)));
      call.end(lines ? body : JSON.stringify(body));
    }).then(([status, text]) => {
      const reply = status < 300 ? JSON.parse(text) : undefined;
      if (reply && !reply.errors) return reply;
      throw new Error(`${method} ${path} gave ${status}: ${JSON.stringify(reply?.errors) ?? text}`.slice(0, 1500));
    });
}

export const graphql = async (send: Send, query: string, variables: object = {}) =>
  (await send('/graphql', { query, variables })).data;

/** Works through `items`, so many at once. */
export async function inParallel<Item>(items: Iterable<Item>, width: number, work: (item: Item) => Promise<unknown>) {
  const queue = (function* () {
    yield* items;
  })();
  await Promise.all(
    Array.from({ length: width }, async () => {
      for (const item of queue) await work(item);
    }),
  );
}
