import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { startServing } from '../support/command.ts';
import { clientOf } from '../support/gateway.ts';

/** A folder with these files, for one test. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'facetgate-commands-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const folderWithConfig = (settings) => folderWith({ 'facetgate.config.mjs': `export default ${settings};` });

/** A web server that is no engine, for one test. */
export async function startWebsite() {
  const server = createServer((_, response) => response.end('<html>Welcome</html>')).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const close = () => new Promise((closed) => server.close(closed));
  onTestFinished(close);
  const { port } = server.address();
  return { port, url: `http://127.0.0.1:${port}`, close };
}

/** `serve` or `demo` with a client, for one test. */
export async function serving(args, options) {
  const starting = startServing(args, options);
  // Registered before the wait, so that a test that times out leaves no server behind.
  onTestFinished(async () => (await starting).stop());
  const command = await starting;
  return { ...command, ...clientOf(command.url) };
}
