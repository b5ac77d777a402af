import { expect } from 'vitest';

export const pageSelection = 'totalCount nodes { id } pageInfo { hasNextPage hasPreviousPage startCursor endCursor }';

/**
 * Follows the cursors from one end to the other, checking `pageInfo` on the way, and gives the ids in forward order.
 * `ask` takes paging arguments and gives a page.
 */
export async function walk(ask, size, direction) {
  const forward = direction === 'forward';
  const ids = [];
  let page;
  do {
    const { startCursor: before, endCursor: after } = page?.pageInfo ?? {};
    page = await ask(forward ? { first: size, after } : { last: size, before });
    const { hasNextPage, hasPreviousPage } = page.pageInfo;
    expect(page.nodes).toHaveLength(Math.min(size, page.totalCount - ids.length));
    expect(forward ? hasPreviousPage : hasNextPage).toBe(ids.length > 0);
    ids.splice(forward ? ids.length : 0, 0, ...page.nodes.map(({ id }) => id));
    expect(forward ? hasNextPage : hasPreviousPage).toBe(ids.length < page.totalCount);
  } while (ids.length < page.totalCount);
  return ids;
}
