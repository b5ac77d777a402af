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
import { requestError, type ServerPlugin } from './request-state.ts';

/** Parses and validates each distinct document once. The cache is bounded by size, since a document can be megabytes. */
export function useDocuments({ limits, introspection }: { limits(): Limits; introspection: boolean }): ServerPlugin {
  const documents = new LRUCache<string, DocumentNode>({
    max: 500,
    maxSize: 500_000,
    maxEntrySize: 100_000,
    sizeCalculation: (_, text) => text.length,
  });
  const rules = introspection ? specifiedRules : [...specifiedRules, NoSchemaIntrospectionCustomRule];
  const problemsOf = memoize((schema: GraphQLSchema) =>
    memoize((document: DocumentNode) => validate(schema, document, rules, { maxErrors: 10 })),
  );

  const parse = (text: string) => {
    let document = documents.get(text);
    try {
      document ??= parseWithinLimits(text, limits());
    } catch (error) {
      if (!(error instanceof GraphQLError)) throw error;
      Object.assign(error.extensions, { code: error.extensions.code ?? 'GRAPHQL_PARSE_FAILED', http: requestError });
      throw error;
    }
    documents.set(text, document);
    return document;
  };

  return {
    onParse: ({ params, setParsedDocument }) => setParsedDocument(parse(params.source.toString())),
    onValidate: ({ params, setResult }) => setResult(problemsOf(params.schema)(params.documentAST)),
  };
}
