import { execFile, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { codeOf } from './error.ts';

const GRACE_MS = 20_000;

export const run = promisify(execFile);

export function processExists(pid: number) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Whether process `pid` is running with this argument. An id alone proves nothing, as ids are used again. */
export async function runsWith(pid: number, argument: string) {
  const commandLine = existsSync('/proc/self/cmdline')
    ? readFile(`/proc/${pid}/cmdline`, 'utf8').then((text) => text.replaceAll('\0', ' '))
    : run('ps', ['-ww', '-o', 'command=', '-p', String(pid)]).then(({ stdout }) => stdout.replaceAll('\n', ' '));
  return (await commandLine.catch(() => '')).includes(` ${argument} `);
}

export function signalGroup(leader: number, signal: NodeJS.Signals) {
  try {
    process.kill(-leader, signal);
  } catch (error) {
    if (codeOf(error) !== 'ESRCH') throw error;
  }
}

/** Asks a process group to end, kills it if it takes too long, and waits until it is gone. */
export async function endGroup(leader: number, isRunning: () => boolean | Promise<boolean>) {
  if (!(await isRunning())) return;
  signalGroup(leader, 'SIGTERM');
  // A paused process would not act on the request.
  signalGroup(leader, 'SIGCONT');
  const deadline = Date.now() + GRACE_MS;
  while (await isRunning()) {
    if (Date.now() > deadline) signalGroup(leader, 'SIGKILL');
    await sleep(50);
  }
}

/**
 * Runs `command` once this process is gone, and returns a function that calls that off.
 * An exit handler would miss a crash or SIGKILL; a shell that waits for our end of a pipe to close does not.
 */
export function afterExit(command: string[]): () => void {
  const watcher = spawn('/bin/sh', ['-c', 'read -r line; "$@"', 'facetgate-watcher', ...command], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // Windows has no such shell, and goes without.
  watcher.on('error', () => {});
  watcher.unref();
  return () => void watcher.kill('SIGKILL');
}

/** Ends a process group once this process is gone. Returns a function that calls that off. */
export const endGroupAfterExit = (leader: number) => afterExit(['kill', '-s', 'TERM', '--', `-${leader}`]);
