import { randomUUID } from 'node:crypto';
import { isAsyncIterable } from 'graphql-yoga';
import { anonymous } from '../model/caller.ts';
import { Departure } from './departure.ts';
import type { Log } from './log.ts';
import type { Metrics } from './metrics.ts';
import type { ServerPlugin, ServerState } from './request-state.ts';

/** It travels on in headers and logs, so a client's own id is taken only if it is plain. */
const plainId = /^[\w.:-]{1,128}$/;

/** Gives each request its id and state, and logs and counts how it ended. */
export function useObservation(log: Log, metrics: Metrics): ServerPlugin {
  return {
    onRequest({ request, serverContext }) {
      const given = request.headers.get('x-request-id');
      const state: ServerState = {
        requestId: given && plainId.test(given) ? given : randomUUID(),
        started: performance.now(),
        roundTrips: 0,
        caller: anonymous,
        signal: serverContext.res ? new Departure(serverContext.res) : request.signal,
        observe(trip) {
          state.roundTrips++;
          state.trace?.push(trip);
          metrics.engineRequest(trip.milliseconds);
        },
      };
      serverContext.facetgate = state;
    },
    onResultProcess({ result, serverContext }) {
      const { requestId, started, roundTrips, caller, operationType = 'none', operationName } = serverContext.facetgate;
      const errors = isAsyncIterable(result) || Array.isArray(result) ? undefined : result.errors;
      const codes = errors && [...new Set(errors.map((error) => String(error.extensions.code)))];
      const milliseconds = performance.now() - started;
      metrics.operation(operationType, milliseconds, codes);
      log.info(
        {
          requestId,
          type: operationType,
          name: operationName,
          user: caller.user,
          ms: Math.round(milliseconds),
          roundTrips,
          codes,
        },
        'operation',
      );
    },
    onResponse({ response, serverContext }) {
      if (serverContext.facetgate) response.headers.set('x-request-id', serverContext.facetgate.requestId);
    },
  };
}
