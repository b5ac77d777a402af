import { isGroup, isLeaf, type Shape } from '../../model/fields.ts';
import type { Json } from '../../model/json.ts';
import { checkLimit, type Limits } from '../../model/limits.ts';
import { isOption } from './operators.ts';
import type { ListFilter, Where } from './where.ts';

/** Refuses a client's filter that is too deep or too large. */
export function checkWhere(shape: Shape, where: Where | null | undefined, limits: Limits): void {
  if (!where) return;
  const { conditions, depth } = measure(shape, where, limits);
  checkLimit('The nesting of a filter', depth, limits.filterDepth, 'Flatten its `and`, `or` and `not`.');
  checkLimit('The number of conditions in a filter', conditions, limits.filterConditions, 'Join equal ones with `in`.');
}

interface Size {
  conditions: number;
  depth: number;
}

function measure(shape: Shape, where: Where, limits: Limits): Size {
  const size = { conditions: 0, depth: 0 };
  const descend = (inner: Shape, filters: unknown[], levels = 1) => {
    for (const filter of filters) {
      if (filter == null) continue;
      // Far past the limit the exact number no longer helps, and counting on could take long.
      if (size.conditions > 10 * limits.filterConditions) return;
      const { conditions, depth } = measure(inner, filter as Where, limits);
      size.conditions += Math.max(conditions, levels);
      size.depth = Math.max(size.depth, depth + levels);
    }
  };
  for (const [key, value] of Object.entries(where)) {
    if (value == null) continue;
    const field = shape.fields.get(key);
    if (key === 'and' || key === 'or' || key === 'not') descend(shape, Array.isArray(value) ? value : [value]);
    else if (!field || isLeaf(field)) size.conditions += countOperators(value as Json, field?.kind === 'ip', limits);
    else if (field.kind === 'object') descend(field, [value], 0);
    else if (field.kind === 'parent') descend(field.target, [value]);
    else {
      const { some, every, none, count } = value as ListFilter;
      descend(isGroup(field) ? field : field.target, [some, every, none]);
      if (count) size.conditions += 1;
    }
  }
  return size;
}

function countOperators(filter: Json, clauseForEachValue: boolean, limits: Limits): number {
  let conditions = 0;
  for (const [name, value] of Object.entries(filter)) {
    if (value == null || isOption(name)) continue;
    const oneClause = (name === 'in' || name === 'notIn') && !filter.ignoreCase && !clauseForEachValue;
    const length = Array.isArray(value) ? value.length : 1;
    if (oneClause) checkLimit(`The number of values in \`${name}\``, length, limits.filterValues, 'Split the request.');
    conditions += oneClause ? 1 : length;
  }
  return conditions;
}
