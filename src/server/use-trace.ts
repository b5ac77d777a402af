import { isAsyncIterable } from 'graphql-yoga';
import type { RoundTrip } from '../engine/call.ts';
import { hasScope } from '../model/caller.ts';
import type { ServerPlugin } from './request-state.ts';

function describe({ method, path, body, milliseconds }: RoundTrip) {
  const lines = body
    ?.split('\n')
    .filter(Boolean)
    .map((line): unknown => JSON.parse(line));
  return { method, path, milliseconds: Math.round(milliseconds * 10) / 10, body: lines };
}

/** Adds an operation's engine requests to its result, where an administrator, or anyone if allowed, asks for them. */
export function useTrace({ everyone }: { everyone: boolean }): ServerPlugin {
  return {
    onParams({ params, request, context: { facetgate: state } }) {
      const asked = params.extensions?.trace === true || request.headers.get('x-facetgate-trace') === 'true';
      if (asked && (everyone || hasScope(state.caller, 'admin'))) state.trace = [];
    },
    onResultProcess({ result, setResult, serverContext: { facetgate: state } }) {
      if (!state.trace) return;
      const trace = { roundTrips: state.trace.map(describe) };
      // A subscription would add to it without end.
      delete state.trace;
      if (!isAsyncIterable(result) && !Array.isArray(result))
        setResult({ ...result, extensions: { ...result.extensions, trace } });
    },
  };
}
