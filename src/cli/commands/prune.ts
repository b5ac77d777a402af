import type { Flags } from '../config/settings.ts';
import { withCatalog } from '../connect.ts';
import { result } from '../output.ts';

export function prune(flags: Flags): Promise<void> {
  return withCatalog(flags, async ({ indices }) => {
    const deleted = [...(await indices.catalog.prune()), ...(await indices.sales.prune())];
    result(flags.json, { deleted }, [
      deleted.length > 0 ? `Deleted ${deleted.join(', ')}.` : 'Every index of the catalog is in use.',
    ]);
  });
}
