import SchemaBuilder from '@pothos/core';
import type {} from '@pothos/plugin-directives';
import type {} from '@pothos/plugin-federation';
import type { GraphQLSchema, GraphQLUnionType } from 'graphql';
import FacetgatePlugin, { type DocumentType, FacetgateError, type FacetgateOptions, type Hit } from './index.ts';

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

const federation = 'https://specs.apollo.dev/federation/v2.3';

/** `a.b` as the selection `a { b }`. */
const selectionOf = (dotted: string) => dotted.split('.').reduceRight((inner, name) => `${name} { ${inner} }`);

function valueAt(reference: unknown, dotted: string): unknown {
  return dotted
    .split('.')
    .reduce((value, name) => (value as Record<string, unknown> | null | undefined)?.[name], reference);
}

/** Counts references as documents, and refuses a bad list with one error where Apollo would give one for each entry. */
function guardEntities(schema: GraphQLSchema, builder: Builder): GraphQLSchema {
  const field = schema.getQueryType()?.getFields()._entities;
  const resolve = field?.resolve;
  if (!field || !resolve) return schema;
  const names = (schema.getType('_Entity') as GraphQLUnionType).getTypes().map(({ name }) => name);
  const most = ({ representations }: { representations?: unknown[] }) => representations?.length ?? 0;
  field.extensions = { ...field.extensions, facetgate: { yields: { counted: 'documents', most } } };
  field.resolve = (root, args: { representations: { __typename?: string }[] }, context, info) => {
    // The first call of an operation checks its cost.
    builder.operationOf(context, info);
    const wrong = args.representations.findIndex(({ __typename = '' }) => !names.includes(__typename));
    if (wrong < 0) return resolve(root, args, context, info);
    const message = `\`representations[${wrong}]\` must be an object whose \`__typename\` is one of ${names.join(', ')}.`;
    throw new FacetgateError('BAD_USER_INPUT', message);
  };
  return schema;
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
      if (subgraph) return guardEntities(builder.toSubGraphSchema({ linkUrl: federation }), builder);
      builder.queryField('admin', (t) => t.admin({ types }));
      // In the order of their declaration, fields read better in the explorer.
      return builder.toSchema({ sortSchema: false });
    },
  };
}
