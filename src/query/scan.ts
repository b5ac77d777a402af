import type { DocumentModel } from '../model/fields.ts';
import type { Json } from '../model/json.ts';
import type { RawHit, SortValue } from '../model/wire.ts';
import type { Query } from './bool.ts';
import { orderOf } from './paging/order.ts';
import { positionOf, readSlice } from './paging/slice.ts';
import type { Reader } from './reading.ts';

export interface Scan {
  filter: Query;
  fetch: Json;
  pageSize: number;
}

/** Every document that passes a filter, page by page in key order. */
export async function* scanPages(
  type: DocumentModel,
  { filter, fetch, pageSize }: Scan,
  reader: Reader,
): AsyncGenerator<RawHit[]> {
  const order = orderOf(type, null, []);
  let from: SortValue[] | undefined;
  for (;;) {
    const { hits } = await readSlice(
      type,
      { filter, body: fetch },
      { order, backward: false, from, offset: 0, size: pageSize },
      reader,
    );
    if (hits.length > 0) yield hits;
    if (hits.length < pageSize) return;
    from = positionOf(hits.at(-1) as RawHit, order);
  }
}
