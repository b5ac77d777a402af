import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/**
 * A proxy in front of a real engine, to make faults. Set `proxy.intercept` to a function of
 * `{ method, path, body, headers, response, forward, reply }`: `forward()` asks the engine and gives
 * `{ status, body }`, and `reply({ status, body })` answers. Without one, every request is passed on.
 */
export async function startProxy(engineUrl) {
  const proxy = { url: '', requests: [], intercept: undefined, close };
  const server = createServer(async (request, response) => {
    try {
      const { method, url: path, headers } = request;
      const seen = { method, path, headers, body: await text(request) };
      proxy.requests.push(seen);
      const forward = async (body = seen.body) => {
        const answer = await fetch(engineUrl + path, {
          method,
          headers: { 'content-type': headers['content-type'] },
          body: body || undefined,
        });
        return { status: answer.status, body: await answer.text() };
      };
      const reply = ({ status, body, type = 'application/json' }) =>
        response
          .writeHead(status, { 'content-type': type })
          .end(typeof body === 'string' ? body : JSON.stringify(body));
      if (proxy.intercept) await proxy.intercept({ ...seen, response, forward, reply });
      else reply(await forward());
    } catch {
      response.destroy();
    }
  });
  async function close() {
    server.closeAllConnections();
    await once(server.close(), 'close');
  }
  await once(server.listen(0, '127.0.0.1'), 'listening');
  proxy.url = `http://127.0.0.1:${server.address().port}`;
  return proxy;
}
