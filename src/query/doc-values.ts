import type { Column, DocumentModel } from '../model/fields.ts';
import type { Json } from '../model/json.ts';
import type { RawHit } from '../model/wire.ts';
import { fetchOptions, type Needs } from './hits.ts';

/** Each is a read of its own, where `_source` is one read for all. */
const mostColumns = 10;
const noStoredFields = '_none_';

/**
 * As `fetchOptions`, but spares the engine decompressing `_source` where doc values hold all that is needed.
 * Not for a search with highlights or inner hits, which need the stored fields.
 */
export function quickFetchOptions({ columns, key }: DocumentModel, needs: Needs): Json {
  const { source, fields, docvalue_fields } = needs;
  if (!columns || !key || source === true || source.length > mostColumns || fields.length + docvalue_fields.length > 0)
    return fetchOptions(needs);
  const asked = (source.includes(key.path) ? source : [key.path, ...source]).map((path) => columns.get(path));
  return asked.includes(undefined) ? fetchOptions(needs) : { stored_fields: noStoredFields, docvalue_fields: asked };
}

/** Gives hits that were read from doc values the id and the source that they would have had. */
export function restoreHits({ columns, key, idPrefix }: DocumentModel, body: Json, hits: RawHit[]): void {
  if (!columns || body.stored_fields !== noStoredFields) return;
  const asked = [...columns].filter(([, column]) => (body.docvalue_fields as Column[]).includes(column));
  for (const hit of hits) {
    const source: Json = {};
    for (const [path, { field }] of asked) {
      const values = hit.fields?.[field];
      if (values) source[path] = values.length === 1 ? values[0] : values;
    }
    hit._id = idPrefix + source[key?.path ?? ''];
    hit._source = source;
  }
}
