import type { DocumentModel, Group } from '../../model/fields.ts';
import type { Json } from '../../model/json.ts';
import { nothing, type Query } from '../bool.ts';

// Behind a pattern, some indices may lack the field: hence `ignore_unmapped`.

export function nestedQuery(group: Group, query: Query, options?: Json): Query {
  if (query === nothing) return nothing;
  return { nested: { path: group.path, query, score_mode: 'none', ignore_unmapped: true, ...options } };
}

export function childQuery(child: DocumentModel, query: Query, options?: Json): Query {
  if (query === nothing) return nothing;
  return { has_child: { type: child.join?.relation, query, ignore_unmapped: true, ...options } };
}

export function parentQuery(parent: DocumentModel, query: Query): Query {
  if (query === nothing) return nothing;
  return { has_parent: { parent_type: parent.join?.relation, query, ignore_unmapped: true } };
}

/** The field in which the engine keeps the id of a child's parent. */
export function parentIdField(parent: DocumentModel): string {
  return `${parent.join?.field}#${parent.join?.relation}`;
}
