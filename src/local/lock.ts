import { setTimeout as sleep } from 'node:timers/promises';
import { lock } from 'proper-lockfile';
import { codeOf } from './error.ts';
import { type Progress, step } from './progress.ts';

async function tryLock(path: string) {
  try {
    // A laptop that sleeps in mid-download loses the lock. The work is safe to finish, so that is no reason to crash.
    return await lock(path, { realpath: false, onCompromised: () => {} });
  } catch (error) {
    if (codeOf(error) === 'ELOCKED') return undefined;
    throw error;
  }
}

/** Does `work` while no other process does so for `path`. The lock of a killed process lapses in ten seconds. */
export async function withLock<T>(path: string, progress: Progress, work: () => Promise<T>): Promise<T> {
  const release =
    (await tryLock(path)) ??
    (await step('Waiting for another Facetgate that is setting up the engine', progress, async () => {
      for (;;) {
        await sleep(250, undefined, { signal: progress.signal });
        const acquired = await tryLock(path);
        if (acquired) return acquired;
      }
    }));
  try {
    return await work();
  } finally {
    await release().catch(() => {});
  }
}
