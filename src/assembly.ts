import SchemaBuilder from '@pothos/core';
import type {} from '@pothos/plugin-directives';
import type {} from '@pothos/plugin-federation';
import type { GraphQLSchema } from 'graphql';
import FacetgatePlugin, { type DocumentType, type FacetgateOptions, type Hit } from './index.ts';

export interface AssemblyOptions extends FacetgateOptions {
  /** Builds an Apollo Federation 2 subgraph. */
  subgraph?: boolean | undefined;
}

type Types = PothosSchemaTypes.ExtendDefaultTypes<{
  DefaultFieldNullability: false;
  Scalars: { ID: { Input: string; Output: string } };
}>;
export type Builder = PothosSchemaTypes.SchemaBuilder<Types>;

/** What the catalog and any served index share: a builder, and how it becomes a plain schema or a subgraph. */
export interface Assembly {
  builder: Builder;
  /** Lets a supergraph find a type by its id, and by each of these dotted fields. */
  entity<Source>(
    type: DocumentType<Source, unknown>,
    ref: PothosSchemaTypes.ObjectRef<Types, Hit<Source>>,
    keys?: string[],
  ): void;
  /** `types` get the administrator's tools, which a subgraph leaves out. */
  finish(types: DocumentType<unknown, unknown>[]): GraphQLSchema;
}

/** `a.b` as the selection `a { b }`. */
const selectionOf = (dotted: string) => dotted.split('.').reduceRight((inner, name) => `${name} { ${inner} }`);

function valueAt(reference: unknown, dotted: string): unknown {
  return dotted
    .split('.')
    .reduce((value, name) => (value as Record<string, unknown> | null | undefined)?.[name], reference);
}

export async function startAssembly({ subgraph = false, ...facetgate }: AssemblyOptions): Promise<Assembly> {
  // Apollo's libraries take a while to load, and most servers do not need them.
  if (subgraph) await Promise.all([import('@pothos/plugin-directives'), import('@pothos/plugin-federation')]);
  const builder: Builder = new SchemaBuilder<{
    DefaultFieldNullability: false;
    Scalars: { ID: { Input: string; Output: string } };
  }>({
    plugins: subgraph ? [FacetgatePlugin, 'directives', 'federation'] : [FacetgatePlugin],
    defaultFieldNullability: false,
    facetgate,
  });
  builder.queryType({ description: 'Everything that can be read.' });
  return {
    builder,
    entity(type, ref, keys = []) {
      if (!subgraph) return;
      builder.asEntity(ref, {
        key: ['id', ...keys].map((key) => builder.selection<{ id: string }>(selectionOf(key) as 'id')),
        resolveReference(reference, context, info) {
          const key = ['id', ...keys].find((name) => ['string', 'number'].includes(typeof valueAt(reference, name)));
          if (key === undefined) return null;
          return builder.findDocument(
            type,
            { value: String(valueAt(reference, key)), ...(key !== 'id' && { by: key as never }) },
            context,
            info,
          );
        },
      });
    },
    finish(types) {
      if (subgraph) return builder.toSubGraphSchema({ linkUrl: 'https://specs.apollo.dev/federation/v2.3' });
      builder.queryField('admin', (t) => t.admin({ types }));
      // In the order of their declaration, fields read better in the explorer.
      return builder.toSchema({ sortSchema: false });
    },
  };
}
