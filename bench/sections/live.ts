import { type Bench, say } from '../bench.ts';
import type { Catalog } from '../catalog.ts';
import { type Name, ours, startGateways, titles } from '../contenders.ts';
import { inParallel } from '../http.ts';
import {
  byName,
  checkAgreement,
  connections,
  type Entrant,
  entrantsOf,
  type Figures,
  inputAt,
  inputsOf,
  inRounds,
  interleave,
  timed,
} from '../measure.ts';
import { type WorkloadName, workloadNames } from '../options.ts';
import { printTable, spread } from '../report.ts';
import { workloads } from '../workloads/index.ts';
import type { Workload } from '../workloads/workload.ts';

interface Race {
  name: WorkloadName;
  workload: Workload;
  entrants: Entrant[];
}

export interface Outcome {
  name: WorkloadName;
  title: string;
  figures: Figures;
}

/** Asks for inputs of a series until the time is up, and says how many were answered. */
async function keepBusy({ workload }: Race, { ask }: Entrant, series: number, width: number, milliseconds: number) {
  const end = performance.now() + milliseconds;
  let count = 0;
  function* inputs() {
    for (; count === 0 || performance.now() < end; count++) yield inputAt(workload, series, count);
  }
  await inParallel(inputs(), width, ask);
  return count;
}

async function prepare(bench: Bench, catalog: Catalog): Promise<Race[]> {
  const { options, engineUrl } = bench;
  const names = options.workloads ?? workloadNames;
  const gateways = await startGateways(bench, {
    catalog,
    engineUrl,
    label: 'live',
    subgraph: names.includes('entities'),
  });
  const engine = { send: bench.engine };
  const clients = { ...gateways, direct: engine, fromSource: engine, joins: engine, firstPage: gateways.facetgate };
  // The cheapest workload gives V8 the many requests that it needs to optimize what all of them share.
  const cheapest = await workloads.book(catalog, gateways.facetgate.send);
  const many = inputsOf(cheapest, 0, Math.ceil(10_000 * options.effort));
  for (const { ask } of entrantsOf(cheapest, gateways)) await inParallel(many, connections, ask);
  const races: Race[] = [];
  for (const name of names) {
    const workload = await workloads[name](catalog, gateways.facetgate.send);
    say(`Checking and warming up: ${workload.title}`);
    const race = { name, workload, entrants: entrantsOf(workload, clients) };
    await checkAgreement(workload, race.entrants, inputsOf(workload, 0, options.tiny ? 6 : 20));
    await interleave(race.entrants, 2, (entrant, round) =>
      keepBusy(race, entrant, 1 + round, connections, 1500 * options.effort),
    );
    races.push(race);
  }
  return races;
}

// Throughput and latency share the processes and their warm-up.
let races: Promise<Race[]> | undefined;

interface Method {
  /** The first series of inputs. Each turn has inputs that no contender has seen. */
  series: number;
  width: number;
  /** The length of a mean turn. */
  milliseconds: number;
  among: Name[];
  /** The samples of one turn. */
  measure(entrant: Entrant, inputs: unknown[]): Promise<number[]>;
  summarize(samples: number[]): number;
}

/** Runs each workload on the real engine. In one turn, all contenders get the same inputs. */
export async function runLive(bench: Bench, catalog: Catalog, method: Method): Promise<Outcome[]> {
  const { options, engine } = bench;
  const { series, width, among, measure, summarize } = method;
  // Else the engine would answer one contender's search from what another had asked.
  // Without `fields`, 7.10 would empty its other caches too, and each turn would build global ordinals anew.
  const forget = () => engine(`/${catalog.prefix}*/_cache/clear?request=true&fields=none`, undefined, 'POST');
  races ??= prepare(bench, catalog);
  const outcomes: Outcome[] = [];
  for (const race of await races) {
    const { name, workload } = race;
    say(`Measuring: ${workload.title}`);
    const entrants = race.entrants.filter((entrant) => among.includes(entrant.name));
    const trial = inputsOf(workload, series, 2 * width);
    const costs = await interleave(entrants, 1, async ({ ask }) => {
      await forget();
      return timed(() => inParallel(trial, width, ask));
    });
    const each = costs.flat().reduce((sum, cost) => sum + cost) / entrants.length / trial.length;
    const count = options.tiny ? 3 : Math.max(2 * width, Math.round((method.milliseconds * options.effort) / each));
    const turn = async (entrant: Entrant, step: number) => {
      const inputs = inputsOf(workload, series + 1 + step, count);
      await forget();
      return measure(entrant, inputs);
    };
    const figures = await inRounds(options, entrants, turn, summarize);
    outcomes.push({ name, title: workload.title, figures: byName(entrants, figures) });
  }
  return outcomes;
}

export const everyone: Name[] = [...ours, 'compose', 'searchkit', 'proxy', 'direct'];

export function printOutcomes(
  title: string,
  note: string,
  outcomes: Outcome[],
  ratio: string,
  ratioOf: (own: number[], figures: Figures) => number[] | undefined,
) {
  const rows = outcomes.map(({ title, figures }) => [
    title,
    ...everyone.map((name) => spread(figures[name])),
    ...ours.map((own) => spread(ratioOf(figures[own], figures))),
  ]);
  printTable(title, note, ['Workload', ...everyone.map((name) => titles[name]), ratio, 'With `docValues`'], rows);
}
