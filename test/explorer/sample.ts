import { readFileSync } from 'node:fs';
import { loadSample } from '../../src/catalog/sample.ts';
import { startGateway } from '../support/gateway.ts';

export const sampleBooks = readFileSync(new URL('../../sample/books.ndjson', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

/** A gateway over what `facetgate demo` loads. */
export async function startSampleGateway() {
  const gateway = await startGateway();
  await loadSample(gateway.service.catalog);
  return gateway;
}
