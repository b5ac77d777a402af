import { type Bench, say } from '../bench.ts';
import type { Catalog } from '../catalog.ts';
import { startFacetgate } from '../contenders.ts';
import { authorAt, authorRank, below, idAt, searchText, seeded } from '../data.ts';
import { graphql, inParallel } from '../http.ts';
import { connections } from '../measure.ts';
import { atMost, format, median, megabytes, printTable, type Target } from '../report.ts';

const windows = 10;
const fields = [
  'title',
  'publisher',
  'rating',
  'language',
  'publishedDate',
  'categories { name }',
  'authors { nodes { name } }',
];
const facets = ['publisher', 'language'];

/** No two have the same text, name, aliases or values, so every cache that is keyed by one of them keeps filling. */
function operationAt(at: number, books: number): string {
  const random = seeded(3, at);
  const book = `id ${fields.flatMap((field, place) => (random() < 0.5 ? [`f${at}_${place}: ${field}`] : [])).join(' ')}`;
  const first = 1 + below(random, 30);
  const facet = `${facets[below(random, 2)]} { b${at}: buckets(first: ${first}) { value count } }`;
  const search = `search: { text: "${searchText(random)}" }, first: ${first}`;
  const author = `authors: { some: { lastName: { eq: "${authorAt(authorRank(random, books)).lastName}" } } }`;
  const roots = [
    `book(id: "${idAt(below(random, books))}") { ${book} }`,
    `books(${search}) { totalCount nodes { ${book} } facets { ${facet} } }`,
    `books(${search}, where: { rating: { gte: ${1 + 3 * random()} } }) { edges { cursor highlights { title { html } } node { ${book} } } }`,
    `books(where: { ${author} }, first: ${first}) { nodes { ${book} } pageInfo { endCursor } }`,
  ];
  return `query Operation${at} { r${at}: ${roots[at % roots.length]} }`;
}

/** The end against the time just after warm-up, which is the first four windows. */
const growthOf = (samples: number[]) => [median(samples.slice(-3)) / median(samples.slice(4, 7))];

export async function soak(bench: Bench, catalog: Catalog): Promise<Target[]> {
  const { options, engineUrl } = bench;
  const gateway = await startFacetgate(bench, { catalog, engineUrl, label: 'soak', nodeFlags: ['--expose-gc'] });
  const minutes = options.soakMinutes / windows;
  const samples: { operations: number; rss: number; heap: number }[] = [];
  let sent = 0;
  let errors = 0;
  function* operationsUntil(end: number) {
    do yield operationAt(sent++, catalog.books);
    while (performance.now() < end);
  }
  const note = (error: Error) => errors++ < 3 && say(error.message);
  for (let window = 1; window <= windows; window++) {
    const before = sent;
    const operations = operationsUntil(performance.now() + minutes * 60_000);
    await inParallel(operations, connections, (operation) => graphql(gateway.send, operation).catch(note));
    const [{ rss }, { heapUsed }] = [await gateway.usage(), await gateway.usage('collect')];
    samples.push({ operations: sent - before, rss: megabytes(rss), heap: megabytes(heapUsed) });
    say(`Soak ${window}/${windows}: ${format(sent)} operations, ${errors} errors, ${format(megabytes(rss))} MB`);
  }
  await gateway.stop();
  printTable(
    'Soak',
    `Ever-new operations on the real engine, ${connections} connections.`,
    ['Minute', 'Operations', 'Resident memory, MB', 'Heap after a collection, MB'],
    samples.map(({ operations, rss, heap }, at) => [(at + 1) * minutes, operations, rss, heap].map(format)),
  );
  if (errors > 0) process.exitCode = 1;
  return [
    atMost(`Soak of ${options.soakMinutes} minutes: errors in ${format(sent)} operations`, [errors], 0),
    atMost('Soak: resident memory at the end ÷ after warm-up', growthOf(samples.map(({ rss }) => rss)), 1.1),
    atMost('Soak: heap at the end ÷ after warm-up', growthOf(samples.map(({ heap }) => heap)), 1.1),
  ];
}
