export const isBulk = ({ path }) => path.startsWith('/_bulk');
export const writesChildren = (request) => isBulk(request) && request.body.includes('"_id":"\\u001f');
export const writesBooks = (request) => isBulk(request) && !writesChildren(request);

const rejection = { type: 'es_rejected_execution_exception', reason: 'the queue is full' };

/** The writes of a bulk request, each with its source line. */
function writesOf(body) {
  const lines = body.trimEnd().split('\n');
  const writes = [];
  while (lines.length > 0) {
    const [action] = Object.keys(JSON.parse(lines[0]));
    writes.push({ action, text: `${lines.splice(0, action === 'delete' ? 1 : 2).join('\n')}\n` });
  }
  return writes;
}

/** Applies every second write of a bulk request, and answers the others with a status and an error. */
const failingHalf = (status, error) =>
  async function fail({ body, forward, reply }) {
    const writes = writesOf(body);
    const passed = writes.filter((_, at) => at % 2 === 1).map(({ text }) => text);
    const { items } = passed.length > 0 ? JSON.parse((await forward(passed.join(''))).body) : { items: [] };
    const merged = writes.map(({ action }, at) => (at % 2 === 1 ? items.shift() : { [action]: { status, error } }));
    reply({ status: 200, body: { items: merged } });
  };

/** Faults after which a write can still be completed. Each is an `intercept` of the proxy. */
export const passingFaults = {
  async 'a lost reply'({ forward, response }) {
    await forward();
    response.destroy();
  },
  'a lost request': ({ response }) => response.destroy(),
  async 'a 502 after the write was applied'({ forward, reply }) {
    await forward();
    reply({ status: 502, body: 'Bad Gateway', type: 'text/plain' });
  },
  'a 429': ({ reply }) => reply({ status: 429, body: { error: rejection } }),
  'a 429 inside the bulk reply': failingHalf(429, rejection),
  'a 503 inside the bulk reply': failingHalf(503, { type: 'unavailable_shards_exception', reason: 'no primary' }),
};

export const refusingHalf = failingHalf(400, { type: 'mapper_parsing_exception', reason: 'failed to parse' });

/** Puts a fault on the next `times` requests that `matches` picks. `hits` counts them. */
export function injectFault(proxy, matches, fault, times = 1) {
  const injected = { hits: 0 };
  proxy.intercept = async (request) => {
    if (injected.hits >= times || !matches(request)) return request.reply(await request.forward());
    injected.hits++;
    await fault(request);
  };
  return injected;
}
