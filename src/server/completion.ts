import {
  defaultTypeResolver,
  type FragmentDefinitionNode,
  type GraphQLAbstractType,
  type GraphQLError,
  GraphQLID,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  GraphQLString,
  getNullableType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  locatedError,
  type OperationDefinitionNode,
  responsePathAsArray,
} from 'graphql';
import type { Json } from '../model/json.ts';
import { memoize } from '../model/memoize.ts';
import { marksOf } from '../plugin/marks.ts';
import { argumentsOf, type Selected } from '../plugin/selection.ts';

type Path = GraphQLResolveInfo['path'];

export interface Run {
  schema: GraphQLSchema;
  operation: OperationDefinitionNode;
  fragments: Record<string, FragmentDefinitionNode>;
  variableValues: Json;
  context: unknown;
  errors: GraphQLError[];
  omittedErrors: number;
  /** How much more the result may hold. Below 0, everything that is still running fails. */
  room: number;
  /** A field's arguments are the same for each of its parents. */
  args: Map<Selected, Json>;
}

/** Turns what a resolver gave into what the response holds, or into a promise of that. */
type Complete = (value: unknown, run: Run, path: Path) => unknown;
export type Step = (parent: unknown, run: Run, path: Path | undefined) => unknown;

const errorsKept = 1000;
const sizeOfValue = 8;
/** An error is dear to make, whether or not it is sent. */
const sizeOfError = 1000;
/** Unwinds the whole operation, past fields that could be null. */
const tooLarge = new Error('The result is too large.');

const isPromise = (value: unknown): value is Promise<unknown> =>
  typeof value === 'object' && typeof (value as Promise<unknown> | null)?.then === 'function';

function infoOf(
  { name, nodes, definition }: Selected,
  parentType: GraphQLObjectType,
  run: Run,
  path: Path,
): GraphQLResolveInfo {
  const { schema, fragments, operation, variableValues } = run;
  return {
    fieldName: name,
    fieldNodes: nodes,
    returnType: definition.type,
    parentType,
    path,
    schema,
    fragments,
    rootValue: undefined,
    operation,
    variableValues,
  };
}

/** Completes a value that may be a promise. A failure stops at the first place that can be null. */
function guarded(type: GraphQLOutputType, selected: Selected, parentType: GraphQLObjectType) {
  const required = isNonNullType(type);
  const completePresent = completerOf(required ? type.ofType : type, selected, parentType);
  const fail = (cause: unknown, run: Run, path: Path) => {
    run.room -= sizeOfError;
    if (run.room < 0) throw tooLarge;
    if (!required && run.errors.length >= errorsKept) {
      run.omittedErrors++;
      return null;
    }
    const error = locatedError(cause, selected.nodes, responsePathAsArray(path));
    if (required) throw error;
    run.errors.push(error);
    return null;
  };
  const complete: Complete = (value, run, path) => {
    try {
      if (value == null) {
        if (required) throw new Error(`Cannot return null for non-nullable field ${parentType.name}.${selected.name}.`);
        return null;
      }
      if (typeof value === 'object') {
        if (isPromise(value))
          return value.then(
            (resolved) => complete(resolved, run, path),
            (cause) => fail(cause, run, path),
          );
        if (value instanceof Error) throw value;
      }
      const result = completePresent(value, run, path);
      return isPromise(result) ? result.then(undefined, (cause) => fail(cause, run, path)) : result;
    } catch (cause) {
      return fail(cause, run, path);
    }
  };
  return { complete, fail };
}

/** Gives `result` once all its promises have filled their places. */
function settle<Key extends string | number>(result: Record<Key, unknown>, pending: Key[]): unknown {
  if (pending.length === 0) return result;
  return Promise.all(pending.map((key) => result[key])).then((values) => {
    for (const [at, key] of pending.entries()) result[key] = values[at];
    return result;
  });
}

/** What had started before a sibling failed may fail too, with nobody left to hear of it. */
function abandon<Key extends string | number>(result: Record<Key, unknown>, pending: Key[]): void {
  for (const key of pending) (result[key] as Promise<unknown>).then(undefined, () => undefined);
}

function completerOf(type: GraphQLOutputType, selected: Selected, parentType: GraphQLObjectType): Complete {
  if (isLeafType(type)) {
    return (value, run) => {
      const serialized = type.serialize(value);
      run.room -=
        typeof serialized === 'string'
          ? serialized.length
          : typeof serialized === 'object'
            ? JSON.stringify(serialized).length
            : sizeOfValue;
      if (serialized == null)
        throw new Error(`${type.name} has no form for the value of ${parentType.name}.${selected.name}.`);
      return serialized;
    };
  }
  if (isListType(type)) return listCompleter(guarded(type.ofType, selected, parentType).complete);
  const objectOf = memoize((object: GraphQLObjectType) => objectCompleter(object, () => selected.withMeta(object)));
  if (isObjectType(type)) return objectOf(type);

  const abstract = type as GraphQLAbstractType;
  return (value, run, path) => {
    const completeAs = (name: unknown) => {
      const object = run.schema.getType(String(name));
      if (isObjectType(object) && run.schema.isSubType(abstract, object)) return objectOf(object)(value, run, path);
      throw new Error(`The value of ${parentType.name}.${selected.name} is of no type that ${abstract.name} can be.`);
    };
    const name = (abstract.resolveType ?? defaultTypeResolver)(
      value,
      run.context,
      infoOf(selected, parentType, run, path),
      abstract,
    );
    return isPromise(name) ? name.then(completeAs) : completeAs(name);
  };
}

function listCompleter(completeItem: Complete): Complete {
  return (items, run, path) => {
    if (typeof items !== 'object' || !(Symbol.iterator in (items as object)))
      throw new Error('A list field was given something that is not a list.');
    const result: unknown[] = [];
    const pending: number[] = [];
    try {
      for (const item of items as Iterable<unknown>) {
        const key = result.length;
        const completed = completeItem(item, run, { prev: path, key, typename: undefined });
        result.push(completed);
        if (isPromise(completed)) pending.push(key);
      }
    } catch (error) {
      abandon(result, pending);
      throw error;
    }
    return settle(result, pending);
  };
}

function stepOf(selected: Selected, parentType: GraphQLObjectType): Step {
  const { key, name, definition } = selected;
  const { resolve } = definition;
  const { complete, fail } = guarded(definition.type, selected, parentType);
  const argumentsFor = (run: Run) => {
    if (definition.args.length === 0) return {};
    if (!run.args.has(selected)) run.args.set(selected, argumentsOf(selected, run.variableValues));
    return run.args.get(selected);
  };
  // Another plugin may have wrapped it in one that reads more.
  const plain = resolve && resolve === marksOf(selected)?.plain ? (resolve as (parent: unknown) => unknown) : undefined;
  const typename = parentType.name;
  const isText = [GraphQLString, GraphQLID].some((text) => text === getNullableType(definition.type));
  return (parent, run, prev) => {
    const path = { prev, key, typename };
    run.room -= key.length + sizeOfValue;
    if (run.room < 0) throw tooLarge;
    let value: unknown;
    try {
      if (plain) value = plain(parent);
      else if (resolve)
        value = resolve(parent, argumentsFor(run), run.context, infoOf(selected, parentType, run, path));
      else value = (parent as Json | undefined)?.[name];
      if (!resolve && typeof value === 'function')
        value = value.call(parent, argumentsFor(run), run.context, infoOf(selected, parentType, run, path));
    } catch (cause) {
      return fail(cause, run, path);
    }
    if (!isText || typeof value !== 'string') return complete(value, run, path);
    run.room -= value.length;
    return value;
  };
}

const stepsOf = (type: GraphQLObjectType, fields: Selected[]) =>
  fields.map((selected) => ({ key: selected.key, step: stepOf(selected, type) }));

/** On an ordinary object, which is the faster kind, the alias `__proto__` would be lost. */
const resultFor = (steps: { key: string }[]): (() => Json) =>
  steps.some(({ key }) => key === '__proto__') ? () => Object.create(null) : () => ({});

export function objectCompleter(
  type: GraphQLObjectType,
  fields: () => Selected[],
): (parent: unknown, run: Run, path: Path | undefined) => unknown {
  let steps: ReturnType<typeof stepsOf> | undefined;
  let emptyResult: () => Json;
  return (parent, run, path) => {
    if (!steps) {
      steps = stepsOf(type, fields());
      emptyResult = resultFor(steps);
    }
    const result = emptyResult();
    const pending: string[] = [];
    try {
      for (const { key, step } of steps) {
        const completed = step(parent, run, path);
        result[key] = completed;
        if (isPromise(completed)) pending.push(key);
      }
    } catch (error) {
      abandon(result, pending);
      throw error;
    }
    return settle(result, pending);
  };
}

/** As `objectCompleter`, but each field waits for the one before it, as those of a mutation do. */
export function inTurn(type: GraphQLObjectType, fields: Selected[]): Step {
  const steps = stepsOf(type, fields);
  return async (parent, run, path) => {
    const result = resultFor(steps)();
    for (const { key, step } of steps) result[key] = await step(parent, run, path);
    return result;
  };
}
