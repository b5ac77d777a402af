import { GraphQLError, type GraphQLSchema, getOperationAST, subscribe } from 'graphql';
import { type GraphQLParams, isAsyncIterable } from 'graphql-yoga';
import { badInput, FacetgateError } from '../model/errors.ts';
import type { Limits } from '../model/limits.ts';
import { asRequestError, type Documents } from './documents.ts';
import { type Request as Execution, execute } from './executor.ts';
import { refusal, requestError, retryAfter, type ServerContext, type ServerPlugin } from './request-state.ts';

interface ExecutionOptions {
  schema(): GraphQLSchema;
  limits(): Limits;
  documents: Documents;
  closing: AbortSignal;
}

/** Runs queries and mutations, and sheds those past the limit. Subscriptions take Yoga's own way. */
export function useExecution({ schema: currentSchema, limits, documents, closing }: ExecutionOptions): ServerPlugin {
  const streams = new Set<AsyncIterator<unknown>>();
  let waiting = 0;
  closing.addEventListener('abort', () => {
    for (const stream of streams) void stream.return?.();
  });

  function prepare({ query = '', operationName, variables }: GraphQLParams, method: string, context: ServerContext) {
    const schema = currentSchema();
    const document = documents.parse(query);
    const operation = getOperationAST(document, operationName);
    if (operation) context.facetgate.operationType = operation.operation;
    context.facetgate.operationName = operation?.name?.value.slice(0, 100);
    if (operation?.operation === 'mutation' && method !== 'POST') {
      throw refusal(badInput('Send a mutation by POST.'), { status: 405, headers: { allow: 'POST' } });
    }
    const errors = documents.problems(schema, document);
    if (errors.length > 0) return { errors };
    if (!operation) throw refusal(badInput('Name one operation of the document in `operationName`.'), requestError);
    if (!schema.getRootType(operation.operation)) {
      throw asRequestError(
        new GraphQLError(`This schema is read-only: it has no ${operation.operation}.`),
        'GRAPHQL_VALIDATION_FAILED',
      );
    }
    return { schema, document, operation, variables, context, responseCharacters: limits().responseCharacters };
  }

  async function run(execution: Execution) {
    waiting++;
    const result = await execute(execution).finally(() => waiting--);
    // Without data, it is the variables that were wrong.
    if (!('data' in result)) for (const error of result.errors ?? []) asRequestError(error, 'BAD_USER_INPUT');
    return result;
  }

  return {
    onParams({ paramsHandler: yogasOwn, setParamsHandler }) {
      setParamsHandler((payload) => {
        const { waitingOperations } = limits();
        if (waiting >= waitingOperations) {
          const message = `The server is at its limit of ${waitingOperations} waiting operations. Try again in a moment.`;
          throw refusal(new FacetgateError('OVERLOADED', message), retryAfter(503, 1));
        }
        const execution = prepare(payload.params, payload.request.method, payload.context as object as ServerContext);
        if (execution.errors) return execution;
        return execution.operation.operation === 'subscription' ? yogasOwn(payload) : run(execution);
      });
    },
    onParse: ({ params, setParsedDocument }) => setParsedDocument(documents.parse(params.source.toString())),
    onValidate: ({ setResult }) => setResult([]),
    onSubscribe({ args: { contextValue }, setSubscribeFn }) {
      // Yoga's own executor does not keep the fields of a result in order.
      setSubscribeFn(subscribe);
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
          contextValue.facetgate.signal?.addEventListener('abort', end);
          contextValue.res?.once('close', end);
          if (contextValue.facetgate.signal?.aborted) end();
          return { onEnd: () => void streams.delete(stream) };
        },
      };
    },
  };
}
