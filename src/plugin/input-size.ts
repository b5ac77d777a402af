import type { GraphQLSchema } from 'graphql';
import type { Json } from '../model/json.ts';
import { checkLimit, type Limits, spelledOutBytes } from '../model/limits.ts';
import { memoize } from '../model/memoize.ts';
import { branchesOf, type Selected, type Selections, variablesIn } from './selection.ts';

interface Inputs {
  /** The characters of all arguments in the text. */
  written: number;
  uses: Map<string, number>;
}

function addInputs(fields: Selected[], schema: GraphQLSchema, inputs: Inputs): Inputs {
  for (const selected of fields) {
    for (const argument of selected.nodes[0]?.arguments ?? []) {
      inputs.written += (argument.loc?.end ?? 0) - (argument.loc?.start ?? 0);
      for (const [name, count] of variablesIn(argument)) inputs.uses.set(name, count + (inputs.uses.get(name) ?? 0));
    }
    for (const branch of branchesOf(selected, schema)) addInputs(branch, schema, inputs);
  }
  return inputs;
}

const inputsOf = memoize((schema: GraphQLSchema) =>
  memoize((selections: Selections) => addInputs(selections.root(), schema, { written: 0, uses: new Map() })),
);

function sizeOf(value: unknown): number {
  if (typeof value !== 'object' || value === null) return typeof value === 'string' ? value.length + 2 : 4;
  return Object.values(value).reduce((size: number, inner) => size + sizeOf(inner), 4);
}

/** Refuses an operation that repeats a large input, through a variable or a fragment, before anything walks the copies. */
export function checkInputSize(selections: Selections, schema: GraphQLSchema, variables: Json, limits: Limits): void {
  const { written, uses } = inputsOf(schema)(selections);
  let bytes = written;
  // One use of each fitted into the request.
  for (const [name, count] of uses) if (count > 1) bytes += (count - 1) * sizeOf(variables[name]);
  checkLimit(
    "The size in bytes of this operation's arguments, spelled out,",
    bytes,
    spelledOutBytes(limits),
    'Use a large input in fewer places.',
  );
}
