import { type ExecutionArgs, getOperationAST } from 'graphql';
import { isAsyncIterable } from 'graphql-yoga';
import { FacetgateError } from '../model/errors.ts';
import type { Limits } from '../model/limits.ts';
import { refusal, retryAfter, type ServerContext, type ServerPlugin } from './request-state.ts';

function noteOperation({ document, operationName, contextValue }: ExecutionArgs): void {
  const operation = getOperationAST(document, operationName);
  const state = (contextValue as ServerContext).facetgate;
  if (operation) state.operationType = operation.operation;
  state.operationName = operation?.name?.value.slice(0, 100);
}

/** Sheds operations past the limit of those that are waiting, and ends subscriptions when the server closes. */
export function useExecution(limits: () => Limits, closing: AbortSignal): ServerPlugin {
  const streams = new Set<AsyncIterator<unknown>>();
  let waiting = 0;
  closing.addEventListener('abort', () => {
    for (const stream of streams) void stream.return?.();
  });
  return {
    onExecute({ args, executeFn, setExecuteFn }) {
      noteOperation(args);
      const { waitingOperations } = limits();
      if (waiting >= waitingOperations) {
        const message = `The server is at its limit of ${waitingOperations} waiting operations. Try again in a moment.`;
        throw refusal(new FacetgateError('OVERLOADED', message), retryAfter(503, 1));
      }
      setExecuteFn(async (given) => {
        waiting++;
        try {
          return await executeFn(given);
        } finally {
          waiting--;
        }
      });
    },
    onSubscribe({ args }) {
      noteOperation(args);
      return {
        onSubscribeResult({ result }) {
          if (!isAsyncIterable(result)) return;
          const stream = result[Symbol.asyncIterator]();
          // Yoga ends a stream that it has begun to send. One that the client does not accept would stay open.
          const end = () => {
            streams.delete(stream);
            void stream.return?.();
          };
          streams.add(stream);
          args.contextValue.facetgate.signal?.addEventListener('abort', end);
          args.contextValue.res?.once('close', end);
          return { onEnd: () => void streams.delete(stream) };
        },
      };
    },
  };
}
