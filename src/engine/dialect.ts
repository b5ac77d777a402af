import type { Engine } from './engine.ts';

/** The option that cuts highlighting short in a huge text. Each engine refuses the other's, and 7.10 has none. */
export async function highlightOffsetOption(engine: Engine): Promise<string | undefined> {
  const info = await engine.info().catch(() => undefined);
  if (info?.product === 'OpenSearch') return 'max_analyzer_offset';
  return info && !/^7\.1[01]\./.test(info.version) ? 'max_analyzed_offset' : undefined;
}
