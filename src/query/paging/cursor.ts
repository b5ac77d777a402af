import { FacetgateError } from '../../model/errors.ts';
import { digest } from '../../model/json.ts';
import { parseJson, stringifyJson } from '../../model/lossless.ts';
import type { SortValue } from '../../model/wire.ts';

export interface Position {
  values: SortValue[];
  /** What `now` meant on the first page, where the arguments use it. */
  now?: number | undefined;
}

/** A cursor is the position, behind a digest of the position and of the order that it belongs to. */
export function encodeCursor(order: string, { values, now }: Position): string {
  const payload = stringifyJson([now ?? 0, ...values]);
  return Buffer.from(digest(order + payload) + payload).toString('base64url');
}

export function decodeCursor(order: string, cursor: string, argument: string, length: number): Position {
  const text = Buffer.from(cursor, 'base64url').toString();
  const payload = text.slice(text.indexOf('['));
  const parsed = text === digest(order + payload) + payload ? tryParse(payload) : undefined;
  const [now, ...values] = Array.isArray(parsed) ? parsed : [];
  const plain = (value: unknown) => value === null || ['string', 'number', 'bigint'].includes(typeof value);
  if (typeof now === 'number' && values.length === length && values.every(plain))
    return { values, now: now || undefined };
  throw new FacetgateError(
    'BAD_CURSOR',
    `\`${argument}\` is not a cursor of this field in this order. Pass back a cursor unchanged, with the same ` +
      '`orderBy` and `search` that gave it, or leave it out to start again.',
  );
}

function tryParse(payload: string): unknown {
  try {
    return parseJson(payload);
  } catch {
    return undefined;
  }
}
