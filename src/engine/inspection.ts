import type { RawHit } from '../model/wire.ts';
import type { Call } from './call.ts';
import type { Engine } from './engine.ts';

export interface Token {
  token: string;
  position: number | undefined;
  start: number | undefined;
  end: number | undefined;
}

interface RawToken {
  position?: number;
  start_offset?: number;
  end_offset?: number;
}

interface RawHealth {
  cluster_name: string;
  status: string;
  number_of_nodes: number;
  active_shards: number;
  unassigned_shards: number;
}

export const indexPath = (index: string, endpoint = '') => `/${encodeURIComponent(index)}${endpoint && `/${endpoint}`}`;

export async function clusterHealth(engine: Engine, call: Call) {
  const [health, info] = await Promise.all([
    engine.request<RawHealth>({ method: 'GET', path: '/_cluster/health' }, call),
    engine.info(),
  ]);
  return {
    engine: info && `${info.product} ${info.version}`,
    cluster: health.cluster_name,
    status: health.status,
    nodes: health.number_of_nodes,
    activeShards: health.active_shards,
    unassignedShards: health.unassigned_shards,
  };
}

export async function analyze(
  engine: Engine,
  asked: { index: string; field: string; text: string },
  call: Call,
): Promise<Token[]> {
  const { index, field, text } = asked;
  // `_analyze` takes one index, and an alias may stand for several.
  const mappings = await engine.request<Record<string, { mappings: object }>>(
    { method: 'GET', path: indexPath(index, `_mapping/field/${encodeURIComponent(field)}`) },
    call,
  );
  const holder =
    Object.keys(mappings)
      .sort()
      .findLast((name) => Object.keys(mappings[name]?.mappings ?? {}).length > 0) ?? index;
  const { tokens } = await engine.request<{ tokens: (RawToken & { token: string })[] }>(
    { method: 'POST', path: indexPath(holder, '_analyze'), body: { field, text } },
    call,
  );
  return tokens.map(({ token, position, start_offset: start, end_offset: end }) => ({ token, position, start, end }));
}

type RawTerms = Record<string, { term_freq: number; doc_freq?: number; tokens?: RawToken[] }>;

export async function termVectors(engine: Engine, { _index, _id, _routing }: RawHit, field: string, call: Call) {
  const document = { _index, _id, routing: _routing, fields: [field], term_statistics: true, field_statistics: false };
  const { docs } = await engine.request<{ docs: { term_vectors?: Record<string, { terms: RawTerms }> }[] }>(
    { method: 'POST', path: '/_mtermvectors', body: { docs: [document] } },
    call,
  );
  return Object.entries(docs[0]?.term_vectors?.[field]?.terms ?? {}).map(
    ([term, { term_freq, doc_freq, tokens = [] }]) => ({
      term,
      frequency: term_freq,
      approximateDocumentFrequency: doc_freq,
      positions: tokens.flatMap(({ position }) => position ?? []),
    }),
  );
}
