import { beforeAll, expect, inject, test } from 'vitest';
import { runCommand, startServing } from '../support/command.ts';
import { clientOf } from '../support/gateway.ts';
import { integer, keyword, useIndices } from './support.ts';

const indices = useIndices();
let index;

beforeAll(async () => {
  index = await indices.create('products', { id: keyword, size: integer }, [{ id: 'a', size: 1 }]);
});

test('prints each type and what was renamed, and takes several nodes', async () => {
  const urls = `${inject('engineUrl')},${inject('engineUrl')}/`;
  const serving = await startServing(['serve', '--url', urls, '--index', `${index}=Product`]);
  const result = await clientOf(serving.url).request('{ products { nodes { sourceId } } }');
  const { stderr } = await serving.stop();
  expect(result.data).toEqual({ products: { nodes: [{ sourceId: 'a' }] } });
  expect(stderr).toContain(`Product: \`product\` and \`products\`, from ${index} (2 fields)`);
  expect(stderr).toContain('`id` is named `sourceId`');
});

test('ends with a near name where the index is missing', async () => {
  const { code, stderr } = await runCommand([
    'serve',
    '--url',
    inject('engineUrl'),
    '--index',
    `${index}s`,
    '--port',
    '0',
  ]);
  expect(code).toBe(1);
  expect(stderr).toContain(`Did you mean \`${index}\`?`);
});
