import { createSearchBatch } from '../engine/search-batch.ts';
import type { Runtime } from '../plugin/runtime.ts';
import type { Metrics } from './metrics.ts';
import type { ServerPlugin } from './request-state.ts';

interface RouteOptions {
  runtime(): Runtime;
  metrics: Metrics;
  closing(): boolean;
}

/** A search that returns nothing: it needs no more privileges than serving does, and every shard must answer it. */
async function engineAnswers({ engine, indices }: Runtime): Promise<boolean> {
  const search = createSearchBatch(engine, { deadline: performance.now() + 2000 });
  const probes = [...indices].map((index) =>
    search({ index, body: { size: 0, track_total_hits: false, terminate_after: 1 } }),
  );
  return (await Promise.allSettled(probes)).every(({ status }) => status === 'fulfilled');
}

/** `/ready` and `/metrics`, and a way to the explorer from `/`. Yoga itself answers `/health`. */
export function useRoutes({ runtime, metrics, closing }: RouteOptions): ServerPlugin {
  let probing: Promise<boolean> | undefined;
  const routes: Record<string, () => Promise<[body: string, ResponseInit]>> = {
    async '/ready'() {
      // Callers at the same time share one probe, so that this route cannot be used to load the engine.
      probing ??= engineAnswers(runtime()).finally(() => (probing = undefined));
      const ready = (await probing) && !closing();
      return [
        JSON.stringify({ ready }),
        { status: ready ? 200 : 503, headers: { 'content-type': 'application/json' } },
      ];
    },
    '/metrics': async () => [await metrics.text(), { headers: { 'content-type': metrics.contentType } }],
    '/': async () => ['', { status: 302, headers: { location: 'graphql' } }],
  };
  return {
    onRequest({ request, url, endResponse, fetchAPI }) {
      if (request.method !== 'GET' && request.method !== 'HEAD') return;
      return routes[url.pathname]?.().then(([body, init]) => endResponse(new fetchAPI.Response(body, init)));
    },
  };
}
