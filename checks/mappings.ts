// Usage: ELASTICSEARCH_URL=... npx tsx checks/mappings.ts DATA_FOLDER [NAME...]
// DATA_FOLDER/mappings holds NAME.mapping.json, and may hold NAME.docs.ndjson with up to 500 documents.
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { validateSchema } from 'graphql';
import { createGateway } from '../src/cli/gateway.ts';
import { createEngine } from '../src/index.ts';
import { parseJson } from '../src/model/lossless.ts';
import { checkIndex, checkLimits } from './mappings/check-index.ts';
import { createAsFarAsHeld, loadDocuments } from './mappings/load.ts';
import { inspectOffline, schemaOf } from './mappings/offline.ts';

const [data, ...chosen] = process.argv.slice(2);
const url = process.env.ELASTICSEARCH_URL;
if (!data || !url) {
  console.error('Usage: ELASTICSEARCH_URL=... npx tsx checks/mappings.ts DATA_FOLDER [NAME...]');
  process.exit(2);
}
const folder = join(data, 'mappings');
const engine = createEngine({ url });

function linesOf(name: string) {
  const file = join(folder, `${name}.docs.ndjson`);
  return existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean).map(parseJson) : [];
}

async function checkServed(index: string, documents) {
  const settings = { indices: { [index]: { type: 'Doc' } }, limits: checkLimits, refreshSeconds: 0 };
  const gateway = await createGateway(engine, { ...settings, logLevel: 'warn' });
  try {
    const address = await gateway.listen({ port: 0 });
    const ask = async (query: string, variables = {}) => {
      const headers = { 'content-type': 'application/json', connection: 'close' };
      return (await fetch(address, { method: 'POST', headers, body: JSON.stringify({ query, variables }) })).json();
    };
    return await checkIndex({ engine, index, documents, service: gateway.service, ask });
  } finally {
    await gateway.close();
  }
}

async function checkMapping(name: string): Promise<string[]> {
  const definition = JSON.parse(readFileSync(join(folder, `${name}.mapping.json`), 'utf8'));
  const invalid = validateSchema(await schemaOf(await inspectOffline(() => [definition], { [name]: {} })));
  if (invalid.length > 0) return invalid.map(({ message }) => message);

  const index = `check-${randomUUID().slice(0, 8)}-${name}`;
  const without = await createAsFarAsHeld(engine, index, definition);
  try {
    const { documents, refusals } = await loadDocuments(engine, index, linesOf(name));
    const { passed, problems } = await checkServed(index, documents);
    console.log(`${name}: ${documents.length} documents, ${passed} answers agree, ${problems.length} do not`);
    if (without.length > 0) console.log(`  The engine holds it only without: ${without.join(', ')}`);
    if (refusals.length > 0) console.log(`  The engine refused ${refusals.length} documents: ${refusals[0]}`);
    return problems;
  } finally {
    await engine.request({ method: 'DELETE', path: `/${index}` });
  }
}

const all = readdirSync(folder).flatMap((file) => /^(.*)\.mapping\.json$/.exec(file)?.[1] ?? []);
for (const name of chosen.length > 0 ? chosen : all) {
  const problems = await checkMapping(name).catch((error) => [error.detail ?? error.stack]);
  for (const problem of problems.slice(0, 20)) console.log(`  FAILED ${name}: ${problem}`);
  if (problems.length > 0) process.exitCode = 1;
}
await engine.close();
