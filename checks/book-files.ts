// Imports four public book files with no flags, and counts the books that each gives.
// Usage: ELASTICSEARCH_URL=... npx tsx checks/book-files.ts DATA_FOLDER
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { runCommand } from '../test/support/command.ts';

const expected = {
  'goodbooks-10k.csv': 10_000,
  'openapc-bpc.csv': 2703,
  'shakespeare-and-company.csv': 6020,
  'top-500-novels.csv': 500,
};

const [folder] = process.argv.slice(2);
const url = process.env.ELASTICSEARCH_URL;
if (!folder || !url) {
  console.error('Give the folder that holds books/, and set ELASTICSEARCH_URL.');
  process.exit(2);
}

const cwd = mkdtempSync(join(tmpdir(), 'facetgate-check-'));
for (const [file, books] of Object.entries(expected)) {
  const prefix = `check-${randomUUID().slice(0, 8)}-`;
  const run = (...args: string[]) => runCommand([...args, '--url', url, '--prefix', prefix], { cwd });
  try {
    const { code, stdout, stderr } = await run('import', resolve(folder, 'books', file));
    const { count } = await (await fetch(`${url}/${prefix}catalog/_count?q=join:book`)).json();
    const passed = code === 0 && count === books;
    console.log(`${passed ? 'ok' : 'FAILED'} ${file}: ${count} of ${books} books. ${stdout.trim() || stderr}`);
    if (!passed) process.exitCode = 1;
  } finally {
    await fetch(`${url}/${prefix}catalog-1,${prefix}sales-1?ignore_unavailable=true`, { method: 'DELETE' });
  }
}
rmSync(cwd, { recursive: true });
