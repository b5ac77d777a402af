import { expect, test } from 'vitest';
import { runCommand } from '../support/command.ts';
import { folderWith, startWebsite } from './setup.ts';

/** Runs a command on a machine with no local engine. It must fail with one line, and print no result. */
async function failure(args) {
  const cwd = folderWith();
  const { code, stdout, stderr } = await runCommand(args, { cwd, env: { FACETGATE_HOME: cwd } });
  expect(stdout).toBe('');
  expect(stderr).not.toMatch(/^\s+at /m);
  return `${code}: ${stderr.trim()}`;
}

test('help and the version are results, with exit code 0', async () => {
  expect(await runCommand(['serve', '--help'])).toMatchObject({ code: 0, stdout: expect.stringContaining('--index') });
  expect(await runCommand(['--version'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/),
  });
});

test.each([
  [['serv'], /^2: .*Did you mean serve/s],
  [['serve', '--idnex', 'a'], /^2: .*Did you mean --index/s],
  [['token'], /^2: .*--user/],
  [['token', '--user', 'ada'], /^2: .*Set FACETGATE_JWT_SECRET/],
  [['serve', '--port', '0'], /^2: There is no engine to use.*--url.*`facetgate engine start`\.$/],
  [['schema', '--index', 'a', '--url', 'localhost:9200'], /^2: .*such as http:\/\/localhost:9200\.$/],
  [['init', '--config', 'absent/search.mjs'], /^2: .*a folder that exists\.$/],
])('%j exits 2 and says what to change', async (args, message) => {
  expect(await failure(args)).toMatch(message);
});

test('a taken port is reported before an engine is looked for', async () => {
  const { port } = await startWebsite();
  expect(await failure(['demo', '--port', String(port)])).toBe(
    `1: Port ${port} is in use. Stop what is using it, or choose another with --port or PORT.`,
  );
});

test('an engine that cannot be reached is named, without its password', async () => {
  const { port, close } = await startWebsite();
  await close();
  const message = await failure(['serve', '--port', '0', '--url', `http://ada:hunter2@127.0.0.1:${port}`]);
  expect(message).toMatch(new RegExp(`^1: .*127.0.0.1:${port}.*cannot be reached.*--url.*$`));
  expect(message).not.toContain('hunter2');
});

test('an address where something else answers is said to be no engine', async () => {
  const { url } = await startWebsite();
  expect(await failure(['serve', '--port', '0', '--url', url])).toMatch(/^1: .*is not an engine.*$/);
});

test('`engine stop` with nothing to stop is no failure', async () => {
  const { code, stdout } = await runCommand(['engine', 'stop', '--json'], { env: { FACETGATE_HOME: folderWith() } });
  expect([code, JSON.parse(stdout)]).toEqual([0, { stopped: false }]);
});
