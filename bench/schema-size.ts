// Usage: npx tsx bench/schema-size.ts MAPPING_FILE
// Measures building the schema of a `{ "mappings": ... }` file, and of a mapping ten times its size. It needs no engine.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { assertValidSchema } from 'graphql';
import { inspectOffline, schemaOf } from '../checks/mappings/offline.ts';

const [file, copiesToMeasure] = process.argv.slice(2);
const runs = 3;

/** Each top-level field, `copies` times under different names. An index can have only one join field. */
function enlarged({ properties, ...rest }, copies: number) {
  const entries = Array.from({ length: copies }, (_, copy) =>
    Object.entries(properties)
      .filter(([, { type }]) => copy === 0 || type !== 'join')
      .map(([name, field]) => [copy === 0 ? name : `copy${copy}_${name}`, field]),
  );
  return { ...rest, properties: Object.fromEntries(entries.flat()) };
}

function liveHeap() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

async function measure(copies: number) {
  const mappings = enlarged(JSON.parse(readFileSync(file, 'utf8')).mappings, copies);
  const heap = liveHeap();
  const started = process.cpuUsage();
  const inspection = await inspectOffline(() => [{ mappings }], { docs: {} });
  const schema = await schemaOf(inspection);
  assertValidSchema(schema);
  const { user, system } = process.cpuUsage(started);
  const kept = liveHeap() - heap;
  return {
    fields: inspection.fields.docs.filter(({ type }) => type !== 'object' && type !== 'nested').length,
    types: Object.keys(schema.getTypeMap()).length,
    'CPU ms': Math.round((user + system) / 1000),
    'heap kept, MB': Math.round(kept / 2 ** 20),
    'peak RSS, MB': Math.round(process.resourceUsage().maxRSS / 1024),
  };
}

/** A fresh process for each run, as at the start of a gateway. Gives the run with the median time. */
function median(copies: number) {
  const args = [...process.execArgv, '--expose-gc', process.argv[1], file, String(copies)];
  const results = Array.from({ length: runs }, () =>
    JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })),
  );
  return results.sort((one, other) => one['CPU ms'] - other['CPU ms'])[runs >> 1];
}

if (!file) {
  console.error('Usage: npx tsx bench/schema-size.ts MAPPING_FILE');
  process.exitCode = 2;
} else if (copiesToMeasure) console.log(JSON.stringify(await measure(Number(copiesToMeasure))));
else console.table({ 'as given': median(1), 'ten times': median(10) });
