import { deepStrictEqual } from 'node:assert';
import { type Bench, profiling, say } from '../bench.ts';
import { type Catalog, describeIndex, dropIndices, runImport, writeBooksFile } from '../catalog.ts';
import { bookAt, idAt, inBatches, ndjson } from '../data.ts';
import { inParallel, type Reply } from '../http.ts';
import { interleave, timed } from '../measure.ts';
import { atLeast, format, megabytes, printTable, ratios, spread, type Target, under } from '../report.ts';

/** The `_bulk` lines of a book and its children, as Facetgate stores them. */
function linesOf({ authors, ...book }: ReturnType<typeof bookAt>): object[] {
  const { id } = book;
  const credits = authors.map((author, at) => ({ id: `${id}~${at + 1}`, position: at + 1, ...author }));
  const stamp = { version: id.padEnd(25, '0'), savedAt: new Date().toISOString() };
  return [
    { index: { _id: id } },
    { join: 'book', ...book, credits, creditSlots: credits.length, comments: [], ...stamp },
    ...credits.flatMap((credit) => [
      { index: { _id: `\u001f${credit.id}`, routing: id } },
      { ...credit, join: { name: 'author', parent: id } },
    ]),
  ];
}

/** The number of documents, and the first books with their children. */
async function contentsOf({ engine }: Bench, index: string) {
  const ids = Array.from({ length: 50 }, (_, at) => idAt(at));
  const query = { bool: { should: [{ ids: { values: ids } }, { terms: { 'join#book': ids } }] } };
  const body = { query, size: 500, sort: ['id'], _source: { excludes: ['version', 'savedAt'] } };
  const { hits } = (await engine(`/${index}/_search`, body)).hits;
  const { count } = await engine(`/${index}/_count`);
  return { count, documents: hits.map(({ _id, _source }: Reply) => ({ _id, _source })) };
}

const when = ({ kept }: Catalog) => (kept ? ' in an earlier run' : '');

export const peakTarget = (catalog: Catalog) =>
  under(
    `Import of ${format(catalog.books)} books${when(catalog)}: peak memory in MB`,
    [megabytes(catalog.peakBytes)],
    300,
  );

export async function importing(bench: Bench, catalog: Catalog): Promise<Target[]> {
  const { engine, options } = bench;
  const books = options.importBooks;
  const prefix = `facetgate-bench-import-${process.pid}-`;
  const index = `${prefix}catalog`;
  bench.defer(() => dropIndices(bench, prefix));
  const file = await writeBooksFile(bench, books);
  const batches = inBatches(books, (at) => linesOf(bookAt(at, books)));
  const bodies = Array.from(batches, (batch) => Buffer.from(ndjson(batch.flat())));
  const { mappings, settings } = await describeIndex(bench, `${catalog.prefix}catalog`);
  const { analysis, number_of_shards, auto_expand_replicas } = settings.index;

  const peaks: number[] = [];
  const command = async () => {
    const { seconds, peakBytes } = await runImport(bench, file, prefix, profiling(options, 'import'));
    peaks.push(megabytes(peakBytes));
    return seconds;
  };
  const readyMade = async () => {
    const milliseconds = await timed(async () => {
      await engine(`/${index}`, { mappings, settings: { analysis, number_of_shards, auto_expand_replicas } }, 'PUT');
      await inParallel(bodies, 3, (body) => engine(`/${index}/_bulk?filter_path=errors`, body));
      await engine(`/${index}/_refresh`, undefined, 'POST');
    });
    return milliseconds / 1000;
  };

  let expected: unknown;
  const rounds = options.tiny ? 1 : Math.ceil(options.rounds / 2);
  const [ours = [], floor = []] = await interleave([command, readyMade], rounds, async (load, round) => {
    say(`Import, round ${round + 1} of ${rounds}`);
    const seconds = await load();
    const contents = await contentsOf(bench, index);
    expected ??= contents;
    deepStrictEqual(contents, expected);
    await dropIndices(bench, prefix);
    return books / seconds;
  });
  printTable(
    'Import',
    'Into a new index, until the books can be searched. The time of the command includes the start of its process.',
    ['Contender', 'Books', 'Books a second', 'Peak memory, MB'],
    [
      ['`facetgate import`', format(books), spread(ours), spread(peaks)],
      ['Ready-made `_bulk` bodies', format(books), spread(floor), '–'],
      [
        `\`facetgate import\`, loading the catalog${when(catalog)}`,
        format(catalog.books),
        format(catalog.books / catalog.seconds),
        format(megabytes(catalog.peakBytes)),
      ],
    ],
  );
  return [atLeast('Import: rate ÷ that of ready-made `_bulk` bodies', ratios(ours, floor), 0.7), peakTarget(catalog)];
}
