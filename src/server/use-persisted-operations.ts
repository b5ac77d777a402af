import { usePersistedOperations as useYogaPlugin } from '@graphql-yoga/plugin-persisted-operations';
import { FacetgateError } from '../model/errors.ts';
import type { ServerPlugin } from './request-state.ts';

export interface PersistedOptions {
  /** The text of each operation, by its id. */
  operations: ReadonlyMap<string, string>;
  /** Refuses every other operation. */
  only?: boolean | undefined;
}

/** Runs the operation whose id is in `extensions.persistedQuery.sha256Hash`, as Apollo Client sends it, or in `documentId`. */
export function usePersistedOperations({ operations, only = false }: PersistedOptions): ServerPlugin {
  const notPersisted = () =>
    new FacetgateError('FORBIDDEN', 'This server runs persisted operations only. Send the id of one as `documentId`.');
  return useYogaPlugin({
    allowArbitraryOperations: !only,
    getPersistedOperation: (id) => operations.get(id) ?? null,
    extractPersistedOperationId(params) {
      const id = (params as { documentId?: unknown }).documentId ?? params.extensions?.persistedQuery?.sha256Hash;
      return typeof id === 'string' ? id : null;
    },
    customErrors: {
      // Apollo Client knows this very message, and then sends the text.
      notFound: () => new FacetgateError('NOT_FOUND', 'PersistedQueryNotFound'),
      keyNotFound: () =>
        new FacetgateError('BAD_USER_INPUT', 'Send a `query`, or the id of a persisted operation as `documentId`.'),
      persistedQueryOnly: notPersisted,
    },
  }) as ServerPlugin;
}
