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
  meta: Json;
  shards: number;
  writesPaused: boolean;
  settings: Record<string, string>;
}

interface RawIndex {
  aliases?: Json;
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
      .catch((error: EngineError) => (error.status === 404 ? {} : Promise.reject(error)));
  const [serving, numbered] = await Promise.all([read(alias), read(`${alias}-*`)]);
  return Object.entries({ ...numbered, ...serving })
    .filter(([name]) => name in serving || generationNumber(alias, name) !== undefined)
    .map(([name, { mappings, settings = {} }]) => ({
      name,
      serving: name in serving,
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
