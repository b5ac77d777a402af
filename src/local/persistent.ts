import { existsSync } from 'node:fs';
import getPort from 'get-port';
import { distributions, folderName } from './distributions.ts';
import { containerRuns, dockerEngine, startContainer, stopContainer } from './docker.ts';
import { noEngineError, UnavailableError } from './error.ts';
import { homePath, openFolder, openHome } from './home.ts';
import { install } from './install.ts';
import { withLock } from './lock.ts';
import { describeNode, launch } from './node-process.ts';
import { endGroup, runsWith } from './processes.ts';
import { type Progress, step } from './progress.ts';
import { isReady, waitFor } from './readiness.ts';
import { type EngineRecord, readState, stateFile, type Way, ways, writeState } from './state.ts';

const USUAL_PORT = 9200;

export interface LocalEngine {
  url: string;
  /** Which engine it is, for a person. */
  description: string;
  /** Stops it, unless it was already running when it was asked for. Its data stays. */
  stop(): Promise<void>;
}

export interface LocalEngineOptions extends Progress {
  /** Leaves the engine running when this process ends. */
  detached?: boolean;
}

type Started = EngineRecord & { stop(): Promise<void>; detach(): void };

const titleOf = (way: Way) => (way === 'docker' ? dockerEngine : distributions[way]).title;

const isRunning = ({ handle }: EngineRecord) =>
  'container' in handle ? containerRuns(handle.container) : runsWith(handle.leader, handle.marker);

async function startBy(way: Way, home: string, port: number, progress: Progress): Promise<Started> {
  if (way === 'docker') {
    const { id, ...container } = await startContainer(home, port, progress);
    return { ...container, description: dockerEngine.title, handle: { container: id } };
  }

  const installed = await install(distributions[way], home, progress);
  const description = describeNode(installed);
  return step(`Starting ${description}`, progress, async () => {
    const folder = await openFolder(await openFolder(home, 'nodes'), folderName(installed.distribution));
    // A range, since the port may be taken by the time the engine binds it.
    const settings = { 'http.port': port === USUAL_PORT ? `${port}-${port + 99}` : 0 };
    const { leader, marker, ready, stop, detach } = await launch(installed, folder, { settings });
    try {
      const { url } = await ready(progress.signal);
      return { url, description, handle: { leader, marker }, stop, detach };
    } catch (error) {
      await stop();
      throw error;
    }
  });
}

/** Starts an engine in the first way that works, beginning with the one that holds the data. */
async function startAny(keeper: Way | undefined, home: string, progress: Progress) {
  const port = await getPort({ port: USUAL_PORT, host: '127.0.0.1' });
  const obstacles = new Set<string>();
  for (const way of new Set(keeper ? [keeper, ...ways] : ways)) {
    try {
      return { way, started: await startBy(way, home, port, progress) };
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
      obstacles.add(error.message);
      progress.report?.(`Not using ${titleOf(way)}. ${error.message}`);
      if (way === keeper) progress.report?.('Your data is in that engine, and will be back when it can run again.');
    }
  }
  throw noEngineError([...obstacles]);
}

/** Waits until a recorded engine answers, or is gone: it may be just shutting down. */
async function isUsable(record: EngineRecord, signal?: AbortSignal) {
  const outcome = await waitFor(async () => {
    if (!(await isRunning(record))) return 'gone';
    return (await isReady(record.url, { signal })) && 'ready';
  }, signal);
  return outcome === 'ready';
}

/** Gives the engine that keeps its data between runs: the running one, else one in Docker, else one on Java. */
export async function startLocalEngine(options: LocalEngineOptions = {}): Promise<LocalEngine> {
  const { report, signal, detached = false } = options;
  signal?.throwIfAborted();
  const home = await openHome();
  return withLock(stateFile(home), options, async () => {
    const { keeper, last } = await readState(home);
    if (last && (await isUsable(last, signal))) {
      report?.(`Using the running ${last.description} at ${last.url}`);
      return { url: last.url, description: last.description, stop: async () => {} };
    }

    const { way, started } = await startAny(keeper, home, options);
    const { url, description, handle, stop } = started;
    try {
      await writeState(home, { keeper: keeper ?? way, last: { url, description, handle } });
      signal?.throwIfAborted();
    } catch (error) {
      await stop();
      throw error;
    }
    if (detached) started.detach();
    signal?.addEventListener('abort', () => stop().catch((error: Error) => report?.(error.message)), { once: true });
    report?.(`${description} is ready at ${url}`);
    return { url, description, stop };
  });
}

async function runningEngine() {
  if (!existsSync(stateFile(homePath()))) return undefined;
  const { last } = await readState(await openHome());
  return last && (await isRunning(last)) ? last : undefined;
}

/** The URL of the persistent engine, if it is running. */
export async function findLocalEngine(): Promise<string | undefined> {
  return (await runningEngine())?.url;
}

/** Stops the persistent engine, whoever started it, and says whether it was running. */
export async function stopLocalEngine(): Promise<boolean> {
  const record = await runningEngine();
  if (!record) return false;
  const { handle } = record;
  await ('container' in handle ? stopContainer(handle.container) : endGroup(handle.leader, () => isRunning(record)));
  return true;
}
