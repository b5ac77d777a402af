import { afterAll, beforeAll, expect, it } from 'vitest';
import { startGateway, tokenFor } from '../support/gateway.ts';
import { recordSales } from './record.ts';

const times = {
  // London's clocks went forward at 01:00 UTC on 31 March 2024, and back at 01:00 UTC on 27 October.
  spring: ['2024-03-30T23:59:59.999Z', '2024-03-31T00:00:00Z', '2024-03-31T22:59:59.999Z', '2024-03-31T23:00:00Z'],
  autumn: ['2024-10-26T23:30:00Z', '2024-10-27T00:30:00Z', '2024-10-27T01:30:00Z', '2024-10-27T23:30:00Z'],
  // São Paulo skipped the midnight of 4 November 2018, and Havana had that of 5 November 2023 twice.
  skipped: ['2018-11-03T12:00:00Z', '2018-11-04T03:00:00Z', '2018-11-05T02:30:00Z', '2018-11-07T12:00:00Z'],
  doubled: ['2023-11-04T12:00:00Z', '2023-11-05T04:30:00Z', '2023-11-05T05:30:00Z', '2023-11-07T12:00:00Z'],
  // Lord Howe Island moves its clocks by half an hour, here at 15:00 UTC.
  halved: ['2024-04-06T13:10:00Z', '2024-04-06T14:10:00Z', '2024-04-06T15:10:00Z', '2024-04-06T15:40:00Z'],
  spread: ['1969-12-31T23:30:00Z', '2021-01-03T12:00:00Z', '2021-01-04T12:00:00Z', '2021-07-01T00:00:00Z'],
};
const token = await tokenFor('ann', { scopes: ['sales'] });
let gateway;

beforeAll(async () => {
  gateway = await startGateway({ shards: 3 });
  await gateway.saveBooks([
    { id: 'old', title: 'Old', publishedDate: '1813-01-28' },
    { id: 'new', title: 'New', publishedDate: '2020-01-01' },
  ]);
  await recordSales(
    gateway,
    Object.entries(times).flatMap(([customerId, some]) =>
      some.map((time) => ({ bookId: 'new', customerId, time, price: 1 })),
    ),
  );
});
afterAll(() => gateway?.close());

const timeFacet = (customer, inner) =>
  `{ sales(where: { customerId: { eq: "${customer}" } }) { totalCount facets { time { ${inner} } } } }`;
const histogramOf = async (customer, args) =>
  (await gateway.admin(timeFacet(customer, `histogram(${args}) { from to count }`))).sales.facets.time.histogram;
const rows = (buckets) => buckets.map(({ from, to, count }) => `${from.slice(0, 16)} ${to.slice(0, 16)} ${count}`);

it('gives a day of 23 hours when the clocks go forward', async () => {
  expect(rows(await histogramOf('spring', 'interval: DAY, timeZone: "Europe/London"'))).toEqual([
    '2024-03-30T00:00 2024-03-31T00:00 1',
    '2024-03-31T00:00 2024-03-31T23:00 2',
    '2024-03-31T23:00 2024-04-01T23:00 1',
  ]);
});

it('gives a day of 25 hours when they go back', async () => {
  expect(rows(await histogramOf('autumn', 'interval: DAY, timeZone: "Europe/London"'))).toEqual([
    '2024-10-26T23:00 2024-10-28T00:00 4',
  ]);
});

it('starts weeks on Monday, and counts in UTC unless told', async () => {
  expect(rows(await histogramOf('spread', 'interval: WEEK'))).toEqual([
    '1969-12-29T00:00 1970-01-05T00:00 1',
    '2020-12-28T00:00 2021-01-04T00:00 1',
    '2021-01-04T00:00 2021-01-11T00:00 1',
    '2021-06-28T00:00 2021-07-05T00:00 1',
  ]);
});

it.each([
  ['spring', 'HOUR', 'Europe/London'],
  ['spring', 'MONTH', 'Europe/London'],
  ['spring', 'HOUR', 'Asia/Kathmandu'],
  ['spring', 'DAY', '-03:30'],
  ['autumn', 'HOUR', 'Europe/London'],
  ['autumn', 'WEEK', 'Europe/London'],
  ['skipped', 'DAY', 'America/Sao_Paulo'],
  ['doubled', 'DAY', 'America/Havana'],
  ['halved', 'HOUR', 'Australia/Lord_Howe'],
  ['halved', 'MINUTE', 'Australia/Lord_Howe'],
  ['spread', 'QUARTER', 'America/New_York'],
  ['spread', 'YEAR', 'Asia/Tokyo'],
])('fills %s sales by %s in %s without gap or overlap, each within its bounds', async (customer, interval, zone) => {
  const buckets = await histogramOf(customer, `interval: ${interval}, timeZone: "${zone}", includeEmpty: true`);
  const instants = times[customer].map(Date.parse);
  const within = ({ from, to }) => instants.filter((time) => Date.parse(from) <= time && time < Date.parse(to)).length;
  expect(buckets.slice(1).map(({ from }) => from)).toEqual(buckets.slice(0, -1).map(({ to }) => to));
  expect(rows(buckets)).toEqual(rows(buckets.map((bucket) => ({ ...bucket, count: within(bucket) }))));
  expect(buckets.reduce((sum, { count }) => sum + count, 0)).toBe(instants.length);
});

it.each([
  ['spring', 'Europe/London'],
  ['autumn', 'America/Los_Angeles'],
  ['skipped', 'America/Sao_Paulo'],
  ['doubled', 'America/Havana'],
])('counts %s days in %s as a filter on the day, or on its bounds, does', async (customer, timeZone) => {
  const buckets = await histogramOf(customer, `interval: DAY, timeZone: "${timeZone}"`);
  const total = (time) => `sales(where: { customerId: { eq: "${customer}" }, time: { ${time} } }) { totalCount }`;
  const fields = buckets.flatMap(({ from, to }, at) => [
    `day${at}: ${total(`eq: "${new Date(from).toLocaleDateString('sv', { timeZone })}", timeZone: "${timeZone}"`)}`,
    `bounds${at}: ${total(`gte: "${from}", lt: "${to}"`)}`,
  ]);
  const totals = Object.values(await gateway.admin(`{ ${fields} }`)).map(({ totalCount }) => totalCount);
  expect(totals).toEqual(buckets.flatMap(({ count }) => [count, count]));
});

it('covers exactly the sales of a day with the values inside it', async () => {
  const inner =
    'histogram(interval: DAY, timeZone: "Europe/London") { facets { bookId { values { nodes { count } } } } }';
  const { histogram } = (await gateway.admin(timeFacet('spring', inner))).sales.facets.time;
  expect(histogram.map(({ facets }) => facets.bookId.values.nodes[0].count)).toEqual([1, 2, 1]);
});

it('gives the first and the last time, or null', async () => {
  const extremes = async (customer) => (await gateway.admin(timeFacet(customer, 'min max'))).sales.facets.time;
  expect(await extremes('spread')).toEqual({ min: '1969-12-31T23:30:00.000Z', max: '2021-07-01T00:00:00.000Z' });
  expect(await extremes('nobody')).toEqual({ min: null, max: null });
});

it('counts books by year, long before 1970 too', async () => {
  const { books } = await gateway.data(
    '{ books { facets { publishedDate { min histogram(interval: YEAR) { from to count } } } } }',
  );
  expect(books.facets.publishedDate.min).toBe('1813-01-28T00:00:00.000Z');
  expect(rows(books.facets.publishedDate.histogram)).toEqual([
    '1813-01-01T00:00 1814-01-01T00:00 1',
    '2020-01-01T00:00 2021-01-01T00:00 1',
  ]);
});

it("counts books in a time zone as a filter on each bucket's bounds does", async () => {
  const { books } = await gateway.data(
    '{ books { facets { publishedDate { histogram(interval: YEAR, timeZone: "America/New_York") { from to count } } } } }',
  );
  const fields = books.facets.publishedDate.histogram.map(
    ({ from, to }, at) => `t${at}: books(where: { publishedDate: { gte: "${from}", lt: "${to}" } }) { totalCount }`,
  );
  expect(await gateway.data(`{ ${fields} }`)).toEqual({ t0: { totalCount: 1 }, t1: { totalCount: 1 } });
});

it.each([
  ['interval: MINUTE, includeEmpty: true', 'LIMIT_EXCEEDED'],
  ['interval: DAY, maxBuckets: 3', 'LIMIT_EXCEEDED'],
  ['interval: DAY, timeZone: "Mars/Olympus"', 'BAD_USER_INPUT'],
  ['interval: DAY, timeZone: "+25:00"', 'BAD_USER_INPUT'],
])('refuses `%s` as %s, and leaves the page', async (args, code) => {
  const { codes, data } = await gateway.request(timeFacet('spread', `histogram(${args}) { count }`), {}, { token });
  expect(codes).toEqual([code]);
  expect(data.sales).toEqual({ totalCount: 4, facets: null });
});
