import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';

const NOBODY = { uid: 65534, gid: 65534 };

/** Who a node runs as, when that is not the current user: engines refuse to run as root. */
export const engineAccount = process.getuid?.() === 0 ? NOBODY : undefined;

/** An absolute path and every folder above it, outermost first. */
export const lineage = (path: string): string[] =>
  dirname(path) === path ? [path] : [...lineage(dirname(path)), path];

/** The first folder on the way to `path` that the engine's account may not enter. */
export async function closedFolder(path: string): Promise<string | undefined> {
  if (!engineAccount) return undefined;
  for (const folder of lineage(path)) {
    if (((await stat(folder)).mode & 0o001) === 0) return folder;
  }
  return undefined;
}
