import type { DocumentModel } from '../model/fields.ts';

/** More would reach nearly every shard anyway. */
const mostIds = 20;

/** The routing of these documents and their children, where their ids tell it. The engine splits it at commas. */
export function routingOf({ routedById }: DocumentModel, storedIds: readonly string[]): string | undefined {
  const known = routedById && storedIds.length <= mostIds && storedIds.every((id) => /^[^\s,]+$/.test(id));
  return known ? storedIds.join() : undefined;
}
