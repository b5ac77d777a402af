import type { Bench } from '../bench.ts';
import type { Catalog } from '../catalog.ts';
import { inParallel } from '../http.ts';
import { connections, type Figures, ofPeers, timed } from '../measure.ts';
import { atLeast, ratios, type Target } from '../report.ts';
import { everyone, printOutcomes, runLive } from './live.ts';

function overBetterPeer(figures: Figures): number[] | undefined {
  const better = ofPeers(figures).at(-1);
  return better && ratios(figures.facetgate, better);
}

export async function throughput(bench: Bench, catalog: Catalog): Promise<Target[]> {
  const outcomes = await runLive(bench, catalog, {
    series: 1000,
    width: connections,
    milliseconds: 450,
    among: everyone,
    measure: async ({ ask }, inputs) =>
      (1000 * inputs.length) / (await timed(() => inParallel(inputs, connections, ask))),
  });
  const note = `On the real engine, ${connections} connections. A dash is a workload that the peer cannot express.`;
  printOutcomes('Requests a second', note, outcomes, 'Facetgate ÷ better peer', overBetterPeer);
  return outcomes.flatMap(({ title, figures }) => {
    const ratio = overBetterPeer(figures);
    return ratio ? [atLeast(`${title}: requests a second ÷ the better peer's`, ratio, 1)] : [];
  });
}
