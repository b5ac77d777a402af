// Fails where an operation that is valid for the first schema could break on the second.
import { readFileSync } from 'node:fs';
import { buildSchema, findBreakingChanges } from 'graphql';

const [promised, current] = process.argv.slice(2).map((file) => buildSchema(readFileSync(file, 'utf8')));
if (!promised || !current) {
  console.error('Usage: tsx scripts/breaking-changes.ts PROMISED.graphql CURRENT.graphql');
  process.exit(2);
}

const changes = findBreakingChanges(promised, current);
for (const { description } of changes) console.error(description);
process.exitCode = changes.length > 0 ? 1 : 0;
