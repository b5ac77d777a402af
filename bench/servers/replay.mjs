// Stands in for the engine. It asks the real one the first time that it sees a request, and repeats that reply ever after.
import { listen } from './listen.mjs';

const replies = new Map();

async function record({ method, url, headers }, body) {
  const reply = await fetch(process.env.ELASTICSEARCH_URL + url, {
    method,
    headers: { 'content-type': headers['content-type'] ?? 'application/json' },
    body: body || undefined,
  });
  return { status: reply.status, bytes: Buffer.from(await reply.arrayBuffer()) };
}

listen((request, response) => {
  if (request.url === '/recorded') return response.end(JSON.stringify({ count: replies.size }));
  let body = '';
  request.setEncoding('utf8').on('data', (text) => {
    body += text;
  });
  request.on('end', async () => {
    const key = `${request.method} ${request.url} ${body}`;
    if (!replies.has(key)) replies.set(key, record(request, body));
    const { status, bytes } = await replies.get(key);
    response.writeHead(status, { 'content-type': 'application/json', 'content-length': bytes.length }).end(bytes);
  });
});
