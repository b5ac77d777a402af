import {
  type DocumentNode,
  type ExecutionResult,
  type GraphQLSchema,
  getVariableValues,
  Kind,
  locatedError,
  type OperationDefinitionNode,
} from 'graphql';
import { FacetgateError } from '../model/errors.ts';
import type { Json } from '../model/json.ts';
import { memoize } from '../model/memoize.ts';
import { type Selections, selectionsOf } from '../plugin/selection.ts';

import { inTurn, objectCompleter, type Run, type Step } from './completion.ts';

// Does what graphql's `execute` does, but works out once for each operation all that depends on it alone.
// graphql-jit would too, but it cannot compile a variable of a recursive input type, as every filter is.

const fragmentsOf = memoize((document: DocumentNode): Run['fragments'] => {
  const fragments = document.definitions.filter((definition) => definition.kind === Kind.FRAGMENT_DEFINITION);
  return Object.assign(
    Object.create(null),
    Object.fromEntries(fragments.map((fragment) => [fragment.name.value, fragment])),
  );
});

const rootStepOf = memoize(
  (selections: Selections): Step =>
    selections.mutates
      ? inTurn(selections.rootType, selections.root())
      : objectCompleter(selections.rootType, () => selections.root()),
);

export interface Request {
  schema: GraphQLSchema;
  document: DocumentNode;
  /** A valid query or mutation of that document. */
  operation: OperationDefinitionNode;
  variables: Json | undefined;
  context: unknown;
  responseCharacters: number;
}

export async function execute({
  schema,
  document,
  operation,
  variables,
  context,
  responseCharacters,
}: Request): Promise<ExecutionResult> {
  const { coerced, errors } = getVariableValues(schema, operation.variableDefinitions ?? [], variables ?? {}, {
    maxErrors: 2,
  });
  if (errors) return { errors };
  const run: Run = {
    schema,
    operation,
    fragments: fragmentsOf(document),
    variableValues: coerced,
    context,
    errors: [],
    omittedErrors: 0,
    room: responseCharacters,
    args: new Map(),
  };
  let data: Json | null = null;
  try {
    data = (await rootStepOf(selectionsOf(run))(undefined, run, undefined)) as Json;
  } catch (error) {
    run.errors.push(locatedError(error, undefined));
  }
  if (run.room < 0) {
    const message = `The result is longer than the limit of ${responseCharacters} characters. Ask for fewer documents or fields.`;
    return { errors: [new FacetgateError('LIMIT_EXCEEDED', message)], data: null };
  }
  const omitted = run.omittedErrors > 0 && { extensions: { omittedErrors: run.omittedErrors } };
  // A copy, since abandoned fields may still add to the list.
  return run.errors.length > 0 ? { errors: [...run.errors], data, ...omitted } : { data };
}
