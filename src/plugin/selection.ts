import {
  type ArgumentNode,
  type FieldNode,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  getArgumentValues,
  getNamedType,
  isAbstractType,
  isLeafType,
  Kind,
  type NamedTypeNode,
  SchemaMetaFieldDef,
  type SelectionNode,
  type SelectionSetNode,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
  valueFromASTUntyped,
  visit,
} from 'graphql';
import type { Json } from '../model/json.ts';
import { memoize } from '../model/memoize.ts';

type Definition = GraphQLField<unknown, unknown>;

const metaFields = new Map(
  [SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef].map((field) => [field.name, field]),
);

/** A selected field, with its aliases, fragments, `@skip` and `@include` resolved. */
export interface Selected {
  /** Its response key. */
  key: string;
  name: string;
  definition: Definition;
  nodes: readonly FieldNode[];
  /** What is selected inside it. Where its type is abstract, name the concrete one. */
  fields(type?: GraphQLObjectType): Selected[];
  /** The same, with `__typename`. */
  withMeta(type: GraphQLObjectType): Selected[];
}

type Document = Pick<GraphQLResolveInfo, 'schema' | 'operation' | 'fragments' | 'variableValues'>;

/** The selections of one operation. What is read from them is kept with them, so it is read once. */
export class Selections {
  readonly #document: Document;
  readonly #byNodes = new WeakMap<readonly FieldNode[], Selected>();
  #root: Selected[] | undefined;

  readonly rootType: GraphQLObjectType;
  readonly mutates: boolean;

  constructor({ schema, operation, fragments, variableValues }: Document) {
    this.#document = { schema, operation, fragments, variableValues };
    this.rootType = schema.getRootType(operation.operation) as GraphQLObjectType;
    this.mutates = operation.operation === 'mutation';
  }

  root(): Selected[] {
    this.#root ??= this.#collect(this.rootType, [this.#document.operation.selectionSet]);
    return this.#root;
  }

  /** The field that is being resolved. */
  of({ fieldNodes, fieldName, parentType }: GraphQLResolveInfo): Selected {
    return this.#byNodes.get(fieldNodes) ?? this.#select(parentType.getFields()[fieldName] as Definition, fieldNodes);
  }

  #select(definition: Definition, nodes: readonly FieldNode[]): Selected {
    const own = getNamedType(definition.type) as GraphQLObjectType;
    const withMeta = memoize((type: GraphQLObjectType) =>
      this.#collect(
        type,
        nodes.flatMap((node) => node.selectionSet ?? []),
      ),
    );
    const fields = (type = own) => withMeta(type).filter(({ name }) => !name.startsWith('__'));
    const selected = {
      key: nodes[0]?.alias?.value ?? definition.name,
      name: definition.name,
      definition,
      nodes,
      fields,
      withMeta,
    };
    this.#byNodes.set(nodes, selected);
    return selected;
  }

  #collect(type: GraphQLObjectType, sets: SelectionSetNode[]): Selected[] {
    const byKey = new Map<string, FieldNode[]>();
    const spread = new Set<string>();
    const add = (selection: SelectionNode): void => {
      if (!this.#included(selection)) return;
      if (selection.kind === Kind.FIELD) {
        const key = selection.alias?.value ?? selection.name.value;
        byKey.set(key, [...(byKey.get(key) ?? []), selection]);
        return;
      }
      if (selection.kind === Kind.FRAGMENT_SPREAD && spread.size === spread.add(selection.name.value).size) return;
      const fragment =
        selection.kind === Kind.INLINE_FRAGMENT ? selection : this.#document.fragments[selection.name.value];
      if (fragment && this.#applies(fragment.typeCondition, type)) fragment.selectionSet.selections.forEach(add);
    };
    for (const set of sets) set.selections.forEach(add);
    return [...byKey.values()].flatMap((nodes) => {
      const name = nodes[0]?.name.value ?? '';
      const definition = metaFields.get(name) ?? type.getFields()[name];
      return definition ? [this.#select(definition, nodes)] : [];
    });
  }

  #included({ directives = [] }: SelectionNode): boolean {
    return directives.every(({ name, arguments: [condition] = [] }) => {
      if (!condition || (name.value !== 'skip' && name.value !== 'include')) return true;
      return (
        Boolean(valueFromASTUntyped(condition.value, this.#document.variableValues)) === (name.value === 'include')
      );
    });
  }

  #applies(condition: NamedTypeNode | undefined, type: GraphQLObjectType): boolean {
    if (!condition || condition.name.value === type.name) return true;
    const { schema } = this.#document;
    const named = schema.getType(condition.name.value);
    return isAbstractType(named) && schema.isSubType(named, type);
  }
}

/** The variables that decide what an operation selects. */
function conditionsOf({ operation, fragments }: Document): string[] {
  const names = new Set<string>();
  for (const definition of [operation, ...Object.values(fragments)]) {
    visit(definition, {
      Directive(directive) {
        for (const { value } of directive.arguments ?? [])
          if (value.kind === Kind.VARIABLE) names.add(value.name.value);
      },
    });
  }
  return [...names];
}

/** More would let one cached document take memory without bound. */
const variantsKept = 4;
const shared = new WeakMap<object, { schema: object; conditions: string[]; variants: Map<string, Selections> }>();

/** The selections of an operation, shared by the requests whose variables select the same. */
export function selectionsOf(document: Document): Selections {
  const { schema, operation, fragments } = document;
  let entry = shared.get(operation);
  if (entry?.schema !== schema) {
    entry = { schema, conditions: conditionsOf(document), variants: new Map() };
    shared.set(operation, entry);
  }
  const values = entry.conditions.map((name) => [name, Boolean(document.variableValues[name])] as const);
  const variant = values.map(([, value]) => +value).join('');
  let selections = entry.variants.get(variant);
  if (!selections) {
    selections = new Selections({ schema, operation, fragments, variableValues: Object.fromEntries(values) });
    if (entry.variants.size < variantsKept) entry.variants.set(variant, selections);
  }
  return selections;
}

/** What is selected inside a field, for each type that it can give. Introspection asks nothing of the engine, and has none. */
export function branchesOf(selected: Selected, schema: GraphQLSchema): Selected[][] {
  const type = getNamedType(selected.definition.type);
  if (selected.name.startsWith('__') || isLeafType(type)) return [];
  return (isAbstractType(type) ? schema.getPossibleTypes(type) : [type as GraphQLObjectType]).map((possible) =>
    selected.fields(possible),
  );
}

/** How often an argument uses each variable. */
export const variablesIn = memoize((argument: ArgumentNode) => {
  const uses = new Map<string, number>();
  visit(argument, { [Kind.VARIABLE]: ({ name }) => void uses.set(name.value, 1 + (uses.get(name.value) ?? 0)) });
  return uses;
});

/** The field with only those of its arguments that can have a value. A search field has many that seldom do. */
const withUsedArguments = memoize(({ definition, nodes }: Selected): Definition => {
  const written = new Set(nodes[0]?.arguments?.map(({ name }) => name.value));
  const args = definition.args.filter(({ name, defaultValue }) => written.has(name) || defaultValue !== undefined);
  return { ...definition, args };
});

const defaultsOf = memoize(
  ({ definition, nodes }: Selected): Json => getArgumentValues(definition, nodes[0] as FieldNode),
);

export function argumentsOf(selected: Selected, variables: Json): Json {
  if (!selected.nodes[0]?.arguments?.length) return { ...defaultsOf(selected) };
  return getArgumentValues(withUsedArguments(selected), selected.nodes[0] as FieldNode, variables);
}
