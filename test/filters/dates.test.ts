import { beforeAll, expect, it } from 'vitest';
import { useShelf } from './shelf.ts';

const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);
const days = ['0001-01-01', '1600-05-05', '2015-01-31', '2015-02-07', '2015-02-28', '2015-03-01', '9999-12-31'];
const times = {
  eve: '2021-03-27T22:59:59.999Z',
  parisMidnight: '2021-03-27T23:00:00Z',
  midnight: '2021-03-28T00:00:00Z',
  // Clocks in Paris went forward that day, so it had 23 hours.
  parisLast: '2021-03-28T21:59:59.999Z',
  parisNext: '2021-03-28T22:00:00Z',
  last: '2021-03-28T23:59:59.999Z',
  next: '2021-03-29T00:00:00Z',
};

const shelf = useShelf([
  ...days.map((day) => ({ id: day, title: day, publishedDate: day })),
  { id: 'recent', title: 'Recent', publishedDate: daysAgo(3) },
  { id: 'older', title: 'Older', publishedDate: daysAgo(45) },
  { id: 'undated', title: 'Undated' },
]);

beforeAll(async () => {
  const sales = Object.entries(times).map(
    ([id, time]) => `${id}: recordSale(input: { id: "${id}", bookId: "recent", price: 1, time: "${time}" }) { id }`,
  );
  await shelf.gateway.admin(`mutation { ${sales} }`);
});

it.each([
  [{ eq: '2015-02-07' }, ['2015-02-07']],
  [{ lt: '1700-01-01' }, ['0001-01-01', '1600-05-05']],
  [{ eq: '9999-12-31' }, ['9999-12-31']],
  [{ gt: '9999-12-31' }, []],
  [{ eq: '2015-02-15||/M' }, ['2015-02-07', '2015-02-28']],
  [{ eq: '2015-01-31||+1M' }, ['2015-02-28']],
  [{ gt: '2015-02-15||/M', lte: '2015-02-15||/y' }, ['2015-03-01']],
  [{ gte: '2015-02-15||/y', lt: '2015-02-15||/M' }, ['2015-01-31']],
  [{ eq: '2015-02-23||/w' }, ['2015-02-28', '2015-03-01']],
  [{ gte: 'now-1M/d', lte: 'now' }, ['recent']],
  [{ gte: 'now-2M', lt: 'now-1w/d' }, ['older']],
  [{ gte: '2015-03-01', lte: '2015-01-01' }, []],
  [{ exists: false }, ['undated']],
  [{ eq: '2015-02-07', timeZone: 'Asia/Tokyo' }, ['2015-02-07']],
  [{ eq: '2015-02-07', timeZone: 'America/New_York' }, ['2015-02-07']],
])('finds the books published %j', async (publishedDate, ids) => {
  expect(await shelf.found({ where: { publishedDate } })).toEqual(ids);
});

it.each([
  [{ eq: '2021-03-28' }, ['midnight', 'parisLast', 'parisNext', 'last']],
  [{ gte: '2021-03-28T23:00:00Z', lte: '2021-03-28' }, ['last']],
  [{ gt: '2021-03-28' }, ['next']],
  [{ lt: '2021-03-28' }, ['eve', 'parisMidnight']],
  [{ eq: '2021-03-28', timeZone: 'Europe/Paris' }, ['parisMidnight', 'midnight', 'parisLast']],
  [{ eq: '2021-03-28', timeZone: '+01:00' }, ['parisMidnight', 'midnight', 'parisLast', 'parisNext']],
  [{ eq: '2021-03-27||+1d', timeZone: 'Europe/Paris' }, ['parisMidnight', 'midnight', 'parisLast']],
  [{ eq: '2021-03-28T00:00:00', timeZone: 'Europe/Paris' }, ['parisMidnight']],
  [{ eq: '2021-03-28T00:00:00Z', timeZone: 'Europe/Paris' }, ['midnight']],
  [{ eq: '2021-03-28T05:30:00+05:30' }, ['midnight']],
  [{ eq: '2021-03-28T21:15:00Z||/h' }, ['parisLast']],
  [{ gt: '2021-03-28T23:59:59.998999Z' }, ['last', 'next']],
  [{ gte: '2021-03-28T23:59:59.999001Z' }, ['next']],
])('finds the sales made %j', async (time, ids) => {
  const { sales } = await shelf.gateway.admin(
    'query ($time: DateFilter) { sales(where: { time: $time }, orderBy: { field: TIME }) { nodes { id } } }',
    { time },
  );
  expect(sales.nodes.map(({ id }) => id)).toEqual(ids);
});

const malformed = ['', 'yesterday', '2015-02-30', '07/02/2015', '2015-02-07T25:00:00Z', 'now-1x', 'now+999999999y'];
it.each(malformed)('refuses the date %j, and shows one that would do', async (gte) => {
  expect(await shelf.refusal({ where: { publishedDate: { gte } } })).toMatch(/^BAD_USER_INPUT: .*2015-02-07/);
});

it.each(['', 'Mars/Olympus', '+25:00'])('refuses the time zone %j, and shows one that would do', async (timeZone) => {
  const refusal = await shelf.refusal({ where: { publishedDate: { eq: '2015-02-07', timeZone } } });
  expect(refusal).toMatch(/^BAD_USER_INPUT: .*Europe\/Paris/);
});
