import { startLocalEngine, stopLocalEngine } from '../../local/index.ts';
import type { Flags } from '../config/settings.ts';
import { Failure } from '../errors.ts';
import { stopSignal } from '../lifetime.ts';
import { result, say } from '../output.ts';

export async function startEngine({ json }: Flags): Promise<void> {
  const signal = stopSignal();
  const { url, description } = await startLocalEngine({ report: say, signal, detached: true }).catch((error) => {
    throw signal.aborted ? new Failure('Stopped before the engine was ready.') : error;
  });
  result(json, { url, description }, [url]);
}

export async function stopEngine({ json }: Flags): Promise<void> {
  const stopped = await stopLocalEngine();
  result(json, { stopped }, [
    stopped ? 'The local engine has stopped. Its data stays.' : 'No local engine is running.',
  ]);
}
