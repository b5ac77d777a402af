import {
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  NoSchemaIntrospectionCustomRule,
  specifiedRules,
  validate,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import type { Limits } from '../model/limits.ts';
import { memoize } from '../model/memoize.ts';
import { parseWithinLimits } from './document-limits.ts';
import { requestError } from './request-state.ts';

export interface Documents {
  /** Throws where the text is not GraphQL, or is past a limit. */
  parse(text: string): DocumentNode;
  problems(schema: GraphQLSchema, document: DocumentNode): readonly GraphQLError[];
}

/** Marks an error as the fault of the request, under its own code if it has one. */
export function asRequestError(error: GraphQLError, code: string): GraphQLError {
  Object.assign(error.extensions, { code: error.extensions.code ?? code, http: requestError });
  return error;
}

/** What is kept of a document grows with its selections once fragments are spelled out, which a short text can have many of. */
const weightOfSelection = 20;

/** Parses and validates each distinct document once. The cache is bounded by size, since a document can be megabytes. */
export function createDocuments({ limits, introspection }: { limits(): Limits; introspection: boolean }): Documents {
  const parsed = new LRUCache<string, DocumentNode>({ max: 500, maxSize: 400_000, maxEntrySize: 100_000 });
  const rules = introspection ? specifiedRules : [...specifiedRules, NoSchemaIntrospectionCustomRule];
  const problemsOf = memoize((schema: GraphQLSchema) =>
    memoize((document: DocumentNode) =>
      validate(schema, document, rules, { maxErrors: 10 }).map((error) =>
        asRequestError(error, 'GRAPHQL_VALIDATION_FAILED'),
      ),
    ),
  );
  return {
    problems: (schema, document) => problemsOf(schema)(document),
    parse(text) {
      const known = parsed.get(text);
      if (known) return known;
      try {
        const { document, selections } = parseWithinLimits(text, limits());
        parsed.set(text, document, { size: text.length + weightOfSelection * selections });
        return document;
      } catch (error) {
        throw error instanceof GraphQLError ? asRequestError(error, 'GRAPHQL_PARSE_FAILED') : error;
      }
    },
  };
}
