/** How a caller follows and cancels slow work. */
export interface Progress {
  /** Shows one line of progress. */
  report?: (line: string) => void;
  /** Aborting it stops all that was started. A pending start then rejects with the signal's reason. */
  signal?: AbortSignal;
}

const HEARTBEAT_MS = 10_000;

/** Announces a slow step, and keeps saying that it is under way. */
export async function step<T>(title: string, { report, signal }: Progress, work: () => Promise<T>): Promise<T> {
  signal?.throwIfAborted();
  report?.(`${title}...`);
  const began = Date.now();
  const heartbeat = setInterval(() => report?.(`  ${Math.round((Date.now() - began) / 1000)} s`), HEARTBEAT_MS);
  try {
    return await work();
  } catch (error) {
    // Whatever broke after an abort broke because of it.
    signal?.throwIfAborted();
    throw error;
  } finally {
    clearInterval(heartbeat);
  }
}
