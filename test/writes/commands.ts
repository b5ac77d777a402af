import { expect, inject } from 'vitest';
import { runCommand, startCommand } from '../support/command.ts';
import { injectFault } from './faults.ts';

/** The commands, on the catalog with this prefix. */
export function commandsOn(prefix, defaults = {}) {
  const run = (args, { url = inject('engineUrl'), ...options } = {}) =>
    runCommand([...args, '--prefix', prefix, '--url', url], { ...defaults, ...options });
  return {
    run,
    /** The result of a command that succeeds. */
    async json(args, options = {}) {
      const { code, stdout, stderr } = await run([...args, '--json'], options);
      expect(code, stderr).toBe(0);
      return JSON.parse(stdout);
    },
    /** Kills the command when the engine has applied the first request that `matches` picks, before it hears so. */
    async killAt(args, proxy, matches, options = {}) {
      const command = startCommand([...args, '--prefix', prefix, '--url', proxy.url], { ...defaults, ...options });
      injectFault(proxy, matches, async ({ forward, response }) => {
        await forward();
        command.child.kill('SIGKILL');
        await command.ended;
        response.destroy();
      });
      const { signal, stderr } = await command.ended;
      proxy.intercept = undefined;
      expect(signal, stderr).toBe('SIGKILL');
    },
  };
}

export const ndjson = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
