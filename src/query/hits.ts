import type { DocumentModel } from '../model/fields.ts';
import { extend, type Json } from '../model/json.ts';
import type { RawHit } from '../model/wire.ts';

/** An object inside a document: the parent in the resolvers of an object or nested type. */
export interface Entry<Source = Json> {
  /** Only the fields that the selection `needs` are there. */
  readonly source: Source;
}

/** A document that was found: the parent in the resolvers of a document type. */
export interface Hit<Source = Json> extends Entry<Source> {
  readonly id: string;
}

/** An entry as the core sees it. */
export interface Found extends Entry {
  /** The source of the document or nested entry that holds it, and that one's path with a final dot. */
  readonly scope: Json;
  readonly scopePath: string;
  readonly raw: RawHit;
}

export interface FoundHit extends Found, Hit {
  /** For the executor, where a hit stands in a union. */
  readonly __typename: string;
}

/** What a selection needs of each document. */
export interface Needs {
  /** Paths in `_source`, or all of it. */
  source: string[] | true;
  fields: Json[];
  docvalue_fields: Json[];
}

export const noNeeds: Needs = { source: [], fields: [], docvalue_fields: [] };

export function fetchOptions({ source, fields, docvalue_fields }: Needs): Json {
  return {
    _source: source === true || source.length > 0 ? source : false,
    ...(fields.length > 0 && { fields }),
    ...(docvalue_fields.length > 0 && { docvalue_fields }),
  };
}

export function withSource(needs: Needs, paths: string[]): Needs {
  return needs.source === true ? needs : extend(needs, { source: [...new Set([...needs.source, ...paths])] });
}

export function hitOf(type: DocumentModel, raw: RawHit): FoundHit {
  const source = raw._source ?? {};
  const id = type.idPrefix ? raw._id.slice(type.idPrefix.length) : raw._id;
  return { __typename: type.typeName, id, source, scope: source, scopePath: '', raw };
}
