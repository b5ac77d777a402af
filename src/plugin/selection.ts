import {
  type FieldNode,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  getArgumentValues,
  getNamedType,
  isAbstractType,
  Kind,
  type NamedTypeNode,
  type SelectionNode,
  type SelectionSetNode,
  valueFromASTUntyped,
  visit,
} from 'graphql';
import type { Json } from '../model/json.ts';

/** A selected field, with its aliases, fragments, `@skip` and `@include` resolved. */
export interface Selected {
  /** Its response key. */
  key: string;
  name: string;
  definition: GraphQLField<unknown, unknown>;
  nodes: readonly FieldNode[];
  /** What is selected inside it. Where its type is abstract, name the concrete one. */
  fields(type?: GraphQLObjectType): Selected[];
}

type Document = Pick<GraphQLResolveInfo, 'schema' | 'operation' | 'fragments' | 'variableValues'>;

/** The selections of one operation. What is read from them is kept with them, so it is read once. */
export class Selections {
  readonly #document: Document;
  readonly #byNodes = new WeakMap<readonly FieldNode[], Selected>();
  #root: Selected[] | undefined;

  constructor({ schema, operation, fragments, variableValues }: Document) {
    this.#document = { schema, operation, fragments, variableValues };
  }

  root(): Selected[] {
    const { schema, operation } = this.#document;
    this.#root ??= this.#collect(schema.getRootType(operation.operation) as GraphQLObjectType, [
      operation.selectionSet,
    ]);
    return this.#root;
  }

  /** The field that is being resolved. */
  of({ fieldNodes, fieldName, parentType }: GraphQLResolveInfo): Selected {
    let selected = this.#byNodes.get(fieldNodes);
    if (!selected) {
      const definition = parentType.getFields()[fieldName] as GraphQLField<unknown, unknown>;
      selected = this.#select(definition, fieldNodes);
      this.#byNodes.set(fieldNodes, selected);
    }
    return selected;
  }

  #select(definition: GraphQLField<unknown, unknown>, nodes: readonly FieldNode[]): Selected {
    const known = new Map<GraphQLObjectType, Selected[]>();
    const own = getNamedType(definition.type) as GraphQLObjectType;
    const fields = (type = own) => {
      if (!known.has(type))
        known.set(
          type,
          this.#collect(
            type,
            nodes.flatMap((node) => node.selectionSet ?? []),
          ),
        );
      return known.get(type) as Selected[];
    };
    return { key: nodes[0]?.alias?.value ?? definition.name, name: definition.name, definition, nodes, fields };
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
      const definition = type.getFields()[nodes[0]?.name.value ?? ''];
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

function dependsOnVariables({ operation, fragments }: Document): boolean {
  let depends = false;
  for (const definition of [operation, ...Object.values(fragments)]) {
    visit(definition, {
      Directive(directive) {
        depends ||= Boolean(directive.arguments?.some(({ value }) => value.kind === Kind.VARIABLE));
      },
    });
  }
  return depends;
}

/** Shares the selections of an operation between requests, unless a variable decides what is selected. */
export function createSelectionCache(): (info: GraphQLResolveInfo) => Selections {
  const shared = new WeakMap<object, { schema: object; selections: Selections | undefined }>();
  return (info) => {
    let entry = shared.get(info.operation);
    if (entry?.schema !== info.schema) {
      const selections = dependsOnVariables(info) ? undefined : new Selections({ ...info, variableValues: {} });
      entry = { schema: info.schema, selections };
      shared.set(info.operation, entry);
    }
    return entry.selections ?? new Selections(info);
  };
}

export function argumentsOf({ definition, nodes }: Selected, variables: Json): Json {
  return definition.args.length === 0 ? {} : getArgumentValues(definition, nodes[0] as FieldNode, variables);
}
