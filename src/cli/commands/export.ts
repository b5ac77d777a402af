import { pipeline } from 'node:stream/promises';
import { type ExportFormat, formatBooks } from '../../catalog/files/index.ts';
import { exportBooks } from '../../catalog/store/export-books.ts';
import type { Flags } from '../config/settings.ts';
import { requireCatalog, withCatalog } from '../connect.ts';

export function exportCatalog(flags: Flags & { format: ExportFormat }): Promise<void> {
  return withCatalog(flags, async (catalog) => {
    await requireCatalog(catalog);
    await pipeline(formatBooks(flags.format, exportBooks(catalog)), process.stdout, { end: false });
  });
}
