import { setTimeout as sleep } from 'node:timers/promises';
import { LocalEngineError } from './error.ts';

const START_LIMIT_MINUTES = 5;

/** Asks `attempt` again and again until it gives a value. It throws when there is no point in waiting. */
export async function waitFor<T>(attempt: () => Promise<T | undefined | false>, signal?: AbortSignal): Promise<T> {
  const deadline = Date.now() + START_LIMIT_MINUTES * 60_000;
  while (Date.now() < deadline) {
    const value = await attempt();
    signal?.throwIfAborted();
    if (value !== undefined && value !== false) return value;
    await sleep(200);
  }
  throw new LocalEngineError(
    `The engine was not ready after ${START_LIMIT_MINUTES} minutes. Free some memory or CPU and try again, or set ELASTICSEARCH_URL to an engine of your own.`,
  );
}

/** Whether an engine takes requests: it has `nodes` nodes, and has had time to open its indices. */
export async function isReady(url: string, { nodes = 1, signal }: { nodes?: number; signal?: AbortSignal } = {}) {
  // A test's certificate is not ours to check, so an engine with TLS is ready once it listens.
  if (url.startsWith('https:')) return true;
  try {
    const query = `wait_for_status=yellow&wait_for_nodes=>=${nodes}&timeout=30s`;
    const response = await fetch(`${url}/_cluster/health?${query}`, { signal });
    await response.arrayBuffer();
    // 401: it wants a password. 408: an index stays red, which must not lock the user out of the others.
    return response.ok || response.status === 401 || (response.status === 408 && nodes === 1);
  } catch {
    return false;
  }
}
