import { type GraphQLResolveInfo, Kind, visit } from 'graphql';
import { badInput } from '../model/errors.ts';
import { emptyPart } from '../query/filter/where.ts';

/** For a write by filter: refuses an argument with any part that asks nothing, since that would change far too much. */
export function requireDefiniteFilter(args: Record<string, unknown>, name: string, info: GraphQLResolveInfo): void {
  const advice = 'A write by filter needs every part of it to ask something. Nothing was changed.';
  // A variable that was not supplied arrives as an absent key, so only the operation's text shows it.
  const argument = info.fieldNodes[0]?.arguments?.find((candidate) => candidate.name.value === name);
  if (argument) {
    visit(argument.value, {
      [Kind.VARIABLE]({ name: { value: variable } }) {
        if (info.variableValues[variable] === undefined)
          throw badInput(`\`${name}\` uses \`$${variable}\`, which was not supplied. ${advice}`);
      },
    });
  }
  const empty = emptyPart(args[name], { allowEmptyLists: false }, name);
  if (empty !== undefined) throw badInput(`\`${empty}\` is null or empty. ${advice}`);
}
