import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect, inject, onTestFinished, test } from 'vitest';
import { clientOf, dropIndices, uniquePrefix } from '../support/gateway.ts';

test('the example program serves its trails', async () => {
  const prefix = uniquePrefix();
  const env = { ...process.env, ELASTICSEARCH_URL: inject('engineUrl'), TRAILS_INDEX: `${prefix}trails`, PORT: '0' };
  const program = spawn(process.execPath, ['--import', 'tsx', 'examples/trails.ts'], { env });
  onTestFinished(async () => {
    program.kill();
    await dropIndices(prefix);
  });
  const printed = String(await Promise.race([once(program.stdout, 'data'), text(program.stderr)])).trim();
  expect(printed).toMatch(/^http:/);

  const { trails } = await clientOf(printed).data(
    '{ trails(search: { text: "lake" }) { nodes { name hours inSameRegion { nodes { name } } } } }',
  );
  expect(trails.nodes).toEqual([
    { name: 'Heron Lake Loop', hours: 1.5, inSameRegion: { nodes: [] } },
    { name: 'The Saddle', hours: 3.5, inSameRegion: { nodes: [{ name: 'Windy Ridge' }] } },
  ]);
});
