import type { Json } from '../model/json.ts';
import type { Call } from './call.ts';
import type { Engine } from './engine.ts';
import type { EngineError } from './errors.ts';
import { indexPath } from './inspection.ts';

/** A numbered index, `ALIAS-1`, `ALIAS-2` and so on, or whatever else the alias's name stands for. */
export interface Generation {
  name: string;
  /** The alias, or that very name, leads to it. */
  serving: boolean;
  /** Every alias that leads to it, with its filter and routing. */
  aliases: Record<string, Json>;
  meta: Json;
  shards: number;
  writesPaused: boolean;
  settings: Record<string, string>;
}

interface RawIndex {
  aliases?: Record<string, Json>;
  mappings?: { _meta?: Json };
  settings?: Record<string, string>;
}

export function generationNumber(alias: string, name: string): number | undefined {
  const digits = name.slice(alias.length + 1);
  return name.startsWith(`${alias}-`) && /^\d{1,9}$/.test(digits) ? Number(digits) : undefined;
}

export async function listGenerations(engine: Engine, alias: string, call?: Call): Promise<Generation[]> {
  const read = (name: string) =>
    engine
      .request<Record<string, RawIndex>>(
        { method: 'GET', path: indexPath(name), query: { flat_settings: 'true' } },
        call,
      )
      .catch((error: EngineError) => (error.status === 404 ? ({} as Record<string, RawIndex>) : Promise.reject(error)));
  const [serving, numbered] = await Promise.all([read(alias), read(`${alias}-*`)]);
  // The alias can be made or moved between the two replies, so one of them alone speaks for the numbered indices.
  return Object.entries({ ...serving, ...numbered })
    .filter(([name]) => name in serving || generationNumber(alias, name) !== undefined)
    .map(([name, { aliases = {}, mappings, settings = {} }]) => ({
      name,
      serving: !(name in numbered) || alias in aliases,
      aliases,
      meta: mappings?._meta ?? {},
      shards: Number(settings['index.number_of_shards']),
      writesPaused: settings['index.blocks.write'] === 'true',
      settings,
    }));
}

export function nextGeneration(alias: string, generations: Generation[]): string {
  return `${alias}-${1 + Math.max(0, ...generations.map(({ name }) => generationNumber(alias, name) ?? 0))}`;
}

export async function putSettings(engine: Engine, index: string, settings: Json): Promise<void> {
  await engine.request({ method: 'PUT', path: indexPath(index, '_settings'), body: settings });
}

export async function refresh(engine: Engine, index: string, call?: Call): Promise<void> {
  await engine.request({ method: 'POST', path: indexPath(index, '_refresh') }, call);
}

export async function deleteIndex(engine: Engine, index: string): Promise<void> {
  await engine.request({ method: 'DELETE', path: indexPath(index), query: { ignore_unavailable: 'true' } });
}

export async function createIndex(engine: Engine, index: string, body: Json): Promise<void> {
  await engine.request({ method: 'PUT', path: indexPath(index), body });
}

/**
 * An empty index that the swap to `index` uses up, and fails without. Whoever resumes writes deletes it first,
 * so a reindex that was only stalled cannot wake up and swap those writes away.
 */
export const permitFor = (index: string) => `${index}-swap`;

/** Moves all aliases of one index to another, atomically. */
export async function swapAliases(engine: Engine, from: Generation, to: string): Promise<void> {
  const moves = Object.entries(from.aliases).flatMap(([alias, options]) => [
    { remove: { index: from.name, alias } },
    { add: { index: to, alias, ...options } },
  ]);
  const actions = [{ remove_index: { index: permitFor(to) } }, ...moves];
  await engine.request({ method: 'POST', path: '/_aliases', body: { actions } });
}
