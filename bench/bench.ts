import { resolve } from 'node:path';
import type { Send } from './http.ts';
import type { Options } from './options.ts';

/** What every section is given. */
export interface Bench {
  options: Options;
  engineUrl: string;
  engine: Send;
  /** A folder that is deleted at the end. */
  scratch: string;
  /** Runs at the end, the last one first. */
  defer(cleanUp: () => Promise<unknown>): void;
}

export const say = (line: string) => void process.stderr.write(`${line}\n`);

export const profiling = ({ cpuProf }: Options, name: string) =>
  cpuProf ? ['--cpu-prof', `--cpu-prof-dir=${resolve(cpuProf)}`, `--cpu-prof-name=${name}.cpuprofile`] : [];
