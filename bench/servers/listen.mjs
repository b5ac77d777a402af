import { createServer } from 'node:http';

/** Serves on a free loopback port, and prints the address as `facetgate serve --json` does. */
export function listen(handler) {
  const server = createServer({ keepAliveTimeout: 120_000 }, handler).listen(0, '127.0.0.1', () => {
    console.log(JSON.stringify({ url: `http://127.0.0.1:${server.address().port}` }));
  });
}
