import type { Bench } from '../bench.ts';
import { type Catalog, describeIndex } from '../catalog.ts';
import { readerHeaders, startFacetgate } from '../contenders.ts';
import { bookAt } from '../data.ts';
import { clientOf, graphql } from '../http.ts';
import { type Entrant, entrantsOf, inputAt, interleave, timed } from '../measure.ts';
import { format, median, printTable, spread, type Target } from '../report.ts';
import { childFilter } from '../workloads/child.ts';

const save = 'mutation Save($input: BookInput!) { saveBook(input: $input) { id } }';

/** Each refresh drops the join's global ordinals. Eager, the write builds them again; lazy, the next join does. */
export async function ordinals(bench: Bench, catalog: Catalog): Promise<Target[]> {
  const { engine, engineUrl, options } = bench;
  const gateway = await startFacetgate(bench, { catalog, engineUrl, label: 'ordinals' });
  const writer = clientOf(gateway.url, await readerHeaders('admin'));
  const workload = await childFilter(catalog, gateway.send);
  const [{ ask }] = entrantsOf(workload, { facetgate: gateway }) as [Entrant];

  const { name, mappings } = await describeIndex(bench, `${catalog.prefix}catalog`);
  const { join } = mappings.properties;
  const setJoin = (mapping: object) => engine(`/${name}/_mapping`, { properties: { join: mapping } }, 'PUT');
  bench.defer(() => setJoin(join));

  let step = 0;
  const turn = async (eager: boolean) => {
    await setJoin({ ...join, eager_global_ordinals: eager });
    const times: [number[], number[], number[]] = [[], [], []];
    for (let left = Math.ceil(7 * options.effort); left > 0; left--, step++) {
      // A book is saved as it was, so a kept catalog stays the same.
      const input = bookAt(step % catalog.books, catalog.books);
      times[0].push(await timed(() => graphql(writer, save, { input })));
      times[1].push(await timed(() => ask(inputAt(workload, 3000, step))));
      times[2].push(await timed(() => ask(inputAt(workload, 3001, step))));
    }
    return times.map(median);
  };
  const modes = [false, true];
  await interleave(modes, 1, turn);
  const figures = await interleave(modes, options.rounds, turn);
  await Promise.all([setJoin(join), gateway.stop()]);
  printTable(
    "The join's global ordinals",
    `Median milliseconds through Facetgate, at ${format(catalog.books)} books.`,
    ['Built', '`saveBook`', 'The first join after it', 'The next join'],
    modes.map((eager, at) => [
      `${eager ? 'Eagerly' : 'Lazily'}${eager === (join.eager_global_ordinals ?? true) ? ', as in the catalog' : ''}`,
      ...[0, 1, 2].map((column) => spread(figures[at]?.map((round) => round[column] as number))),
    ]),
  );
  return [];
}
