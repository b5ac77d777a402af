// The floor of any gateway in Node: it passes bytes on and reads none of them.
import { Agent, request } from 'node:http';
import { urlToHttpOptions } from 'node:url';
import { listen } from './listen.mjs';

const { hostname, port } = urlToHttpOptions(new URL(process.env.ELASTICSEARCH_URL));
const agent = new Agent({ keepAlive: true });

listen((incoming, outgoing) => {
  const { method, url: path, headers } = incoming;
  const call = request({ hostname, port, agent, method, path, headers }, (reply) => {
    reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers));
  });
  incoming.pipe(call.on('error', () => outgoing.destroy()));
});
