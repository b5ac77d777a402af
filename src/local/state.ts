import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { defaultDistributions } from './distributions.ts';

/** The ways to run the persistent engine, in the order they are tried. */
export const ways = ['docker', ...defaultDistributions] as const;
export type Way = (typeof ways)[number];

const stateSchema = z.object({
  /** The way that ran first, and so holds the user's data. */
  keeper: z.enum(ways).optional(),
  /** The engine that was started last. It may have ended since. */
  last: z
    .object({
      url: z.string(),
      description: z.string(),
      handle: z.union([z.object({ container: z.string() }), z.object({ leader: z.int().min(2), marker: z.string() })]),
    })
    .optional(),
});

export type State = z.infer<typeof stateSchema>;
export type EngineRecord = NonNullable<State['last']>;

export const stateFile = (home: string) => join(home, 'engine.json');

/** A missing or damaged file means that nothing is known. */
export async function readState(home: string): Promise<State> {
  try {
    return stateSchema.parse(JSON.parse(await readFile(stateFile(home), 'utf8')));
  } catch {
    return {};
  }
}

export async function writeState(home: string, state: State) {
  const draft = `${stateFile(home)}.new`;
  await writeFile(draft, `${JSON.stringify(state, null, 2)}\n`, { mode: 0o644 });
  await rename(draft, stateFile(home));
}
