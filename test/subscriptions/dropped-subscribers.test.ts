import { afterAll, beforeAll, expect, test } from 'vitest';
import { startGateway, tokenFor } from '../support/gateway.ts';
import { numbered } from '../writes/stored.ts';
import { openStream, subscribe } from './subscribe.ts';

let gateway;
beforeAll(async () => {
  gateway = await startGateway({ limits: { subscriptions: 2 } });
});
afterAll(() => gateway.close());

test('drops a subscriber who does not read, with an error, and goes on serving one who does', async () => {
  // Each event is large, so that a few hundred fill the buffers of the connection.
  const copies = numbered(50, (at) => `copy${at}: title`).join(' ');
  const stalled = await openStream(gateway, `subscription { bookSaved { ${copies} } }`);
  const reading = await subscribe(gateway, {}, { fields: 'id title' });
  const books = numbered(1500, (at) => ({ id: `book-${at}`, title: 'x'.repeat(1000) }));
  await gateway.saveBooks(books);

  // Its place is free again once it has been dropped.
  const placeIsFree = async () => {
    const probe = await subscribe(gateway, { id: { eq: 'probe' } });
    await gateway.saveBooks([{ id: 'probe', title: 'Probe' }]);
    await expect.poll(probe.titles, { timeout: 20_000 }).not.toEqual([]);
    probe.close();
    return probe.titles().includes('Probe');
  };
  await expect.poll(placeIsFree, { timeout: 40_000, interval: 1000 }).toBe(true);
  await stalled.read();
  expect(stalled.events.at(-1).errors[0].extensions.code).toBe('OVERLOADED');
  expect(stalled.events.length).toBeLessThan(books.length);

  await reading.receives('Probe');
  reading.close();
  expect(reading.titles().filter((title) => title !== 'Probe')).toHaveLength(books.length);
});

test('ends a subscription when its token expires', async () => {
  const stream = await subscribe(gateway, {}, { token: await tokenFor('ann', { seconds: 3 }) });
  await stream.ended;
  expect(stream.events.map(({ errors }) => errors[0].message)).toEqual([expect.stringContaining('Subscribe again')]);
});
