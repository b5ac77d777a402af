import type { DocumentModel } from '../model/fields.ts';
import { extend, type Json } from '../model/json.ts';
import type { SearchReply, SearchRequest } from '../model/wire.ts';
import { allOf, asOne, everything, narrow, type Query } from './bool.ts';
import { restoreHits } from './doc-values.ts';
import { parentQuery } from './filter/joins.ts';
import { accessFilter } from './filter/where.ts';
import type { Reader, Reading } from './reading.ts';

/** A search of one document type, before the gate. */
export interface Search {
  /** Selects and scores. */
  scored?: Query | undefined;
  /** Selects only. */
  filter: Query;
  /** The rest of the request. It has no `query`: that is the gate's to write. */
  body: Json & { query?: never };
  routing?: string | undefined;
  preference?: string | undefined;
  /** Sends it in place of `read`. */
  carrier?: ((search: Search) => Promise<SearchReply>) | undefined;
}

/** What a caller may see of a type. A child is hidden with its parent. */
function visible(type: DocumentModel, reading: Reading): Query {
  const own = accessFilter(type, reading);
  const parent = type.join?.parent;
  const inherited = parent && visible(parent, reading);
  return parent && inherited && inherited !== everything ? allOf([own, parentQuery(parent, inherited)]) : own;
}

/** The one place where an engine read is built. It adds the type's join relation and the caller's access filter. */
export function gate(type: DocumentModel, search: Search, reading: Reading): SearchRequest {
  const relation = type.join ? { term: { [type.join.field]: type.join.relation } } : everything;
  const permitted = asOne(allOf([relation, visible(type, reading)]));
  // The search's own filter first: in a segment where that matches nothing, the engine looks no further.
  const query = narrow(search.scored, allOf([search.filter, permitted]));
  const request: SearchRequest = { index: type.index, body: { track_total_hits: false, ...search.body, query } };
  if (search.routing) request.routing = search.routing;
  if (search.preference) request.preference = search.preference;
  return request;
}

export async function read(type: DocumentModel, search: Search, reader: Reader): Promise<SearchReply> {
  if (search.carrier) return await search.carrier(extend(search, { carrier: undefined }));
  const reply = await reader.send(gate(type, search, reader));
  restoreHits(type, search.body, reply.hits.hits);
  return reply;
}
