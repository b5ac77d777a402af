// Runs a command beside an empty engine, so that several steps share one start.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { distributions, isDistributionName, startNode } from '../src/local/index.ts';

const [distribution = '', command, ...args] = process.argv.slice(2);
if (!isDistributionName(distribution) || !command) {
  console.error(`Usage: tsx scripts/with-engine.ts ${Object.keys(distributions).join('|')} COMMAND...`);
  process.exit(2);
}

const node = await startNode({ distribution, report: console.error });
try {
  const env = { ...process.env, ELASTICSEARCH_URL: node.url, FACETGATE_TEST_ENGINE: distribution };
  const [code] = await once(spawn(command, args, { env, stdio: 'inherit' }), 'exit');
  process.exitCode = code ?? 1;
} finally {
  await node.stop();
}
