import { afterAll, beforeAll, expect, it } from 'vitest';
import { startGateway } from '../support/gateway.ts';

let gateway;

beforeAll(async () => {
  gateway = await startGateway({ limits: { responseCharacters: 50_000 } });
  await gateway.saveBooks([{ id: 'long', title: 'Long', publisher: 'Acme', description: 'word '.repeat(15_000) }]);
});
afterAll(() => gateway.close());

it.each([
  ['many empty filters', { or: Array(50_000).fill({}) }, 20_000],
  ['one long value', { publisher: { gt: 'x'.repeat(1_000_000) } }, 400],
])('refuses a variable of %s that one filter repeats', async (_, where, times) => {
  for (const argument of ['where', 'refine']) {
    const query = `query ($where: BookWhere!) { books(${argument}: { and: [${'$where '.repeat(times)}] }) { totalCount } }`;
    const { errors, codes } = await gateway.request(query, { where });
    expect(codes).toEqual(['LIMIT_EXCEEDED']);
    expect(errors[0].message).toContain('spelled out');
  }
});

it('drops a reply of the engine that is larger than a result may be, and carries on', async () => {
  const { errors } = await gateway.request('{ book(id: "long") { description } }');
  expect(errors).toMatchObject([
    { message: expect.stringContaining('50000 bytes'), extensions: { code: 'LIMIT_EXCEEDED' } },
  ]);
  expect(await gateway.data('{ book(id: "long") { title } }')).toEqual({ book: { title: 'Long' } });
});
