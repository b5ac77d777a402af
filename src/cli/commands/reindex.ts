import type { ReindexReport } from '../../engine/managed-index.ts';
import { type Flags, wholeNumber } from '../config/settings.ts';
import { withCatalog } from '../connect.ts';
import { counted, result, startProgress } from '../output.ts';

const seconds = (milliseconds: number) => `${(milliseconds / 1000).toFixed(1)} s`;

export function reindex(flags: Flags & { shards?: string }): Promise<void> {
  const shards = flags.shards === undefined ? undefined : wholeNumber('--shards', flags.shards, 1, 1024);
  return withCatalog(flags, async (catalog) => {
    const reports: ReindexReport[] = [];
    // First, so that a foreign index under this name stops the command before it has done half.
    const sales = await catalog.indices.sales.status();
    for (const name of ['catalog', 'sales'] as const) {
      const index = catalog.indices[name];
      if (name === 'sales' && !sales.serving) continue;
      const progress = startProgress();
      const onProgress = ({ copied, total }: { copied: number; total: number }) =>
        progress.update(copied, total, `Copying ${catalog[name].name}`);
      reports.push(await index.reindex({ shards, onProgress }).finally(progress.stop));
    }
    result(flags.json, { indices: reports }, [
      ...reports.map(
        ({ from, to, documents, milliseconds, pausedMilliseconds }) =>
          `${to} now serves in place of ${from}: ${counted(documents, 'document')} in ${seconds(milliseconds)}, with writes paused for ${seconds(pausedMilliseconds)}.`,
      ),
      'The old indices are kept. `facetgate prune` deletes them.',
    ]);
  });
}
