import { parse as parseLosslessly } from 'lossless-json';
import { LRUCache } from 'lru-cache';
import { isRecord, show } from '../input/values.ts';
import { type ChosenColumns, type Feed, matchColumns, requireColumns } from './columns.ts';
import { type JsonText, readJsonArray, readJsonLines } from './json-records.ts';
import { type FileRecord, reasonHeader, type Table } from './table.ts';

// Keys can be ever new, and memory must not grow with them.
const keysRemembered = 1_000;
const sampleRecords = 1_000;
const oldReason = new RegExp(`^\\{"${reasonHeader}":"(?:[^"\\\\]|\\\\.)*",?`);

/** The text is kept, not parsed and written again: it may be broken, or hold numbers that would be rounded. */
function rejectsEntry(text: string, reason: string): string {
  const line = (text || '{}').replace(/[\r\n]\s*/g, ' ').replace(oldReason, '{');
  if (line[0] !== '{') return `${line}\n`;
  return `{"${reasonHeader}":${JSON.stringify(reason)}${/^\{\s*\}/.test(line) ? '' : ','}${line.slice(1)}\n`;
}

/** A 64-bit id loses its last digits as a JavaScript number, and two books would become one. */
function exactId(text: string, key: string): unknown {
  const record = parseLosslessly(forgive(text), null, {
    parseNumber: String,
    onDuplicateKey: ({ newValue }) => newValue,
  });
  return isRecord(record) ? record[key] : undefined;
}

/** Python writes NaN for a missing number, and people leave commas behind. Strings are matched to be passed over. */
function forgive(text: string): string {
  const slips = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|-?Infinity|,(?=\s*(?:[}\]]|$))/g;
  return text.replace(slips, (slip) => (slip[0] === '"' ? slip : slip === ',' ? '' : 'null'));
}

function parseRecord(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(forgive(text));
  }
}

/** JSON or NDJSON. Each record brings its own keys, so `columns` and `ignored` grow as later ones turn up. */
export async function openJsonTable(
  texts: AsyncIterable<string>,
  { format, chosen, maxBytes }: { format: 'json' | 'ndjson'; chosen: ChosenColumns; maxBytes: number },
): Promise<Table> {
  const layouts = new LRUCache<string, Feed[]>({ max: keysRemembered });
  const seen = new Map<string, Feed[]>();
  const columns: Table['columns'] = [];
  const ignored: string[] = [];

  function feedsOf(keys: string[]): Feed[] {
    const shape = keys.join('\n');
    let feeds = layouts.get(shape);
    if (feeds) return feeds;
    feeds = matchColumns(keys, chosen, true);
    layouts.set(shape, feeds);
    for (const key of keys) {
      if (seen.has(key) || seen.size >= keysRemembered || key === reasonHeader) continue;
      const fed = feeds.filter(({ header }) => header === key);
      seen.set(key, fed);
      columns.push(...fed.map(({ field, header }) => ({ field, header })));
      if (!fed.length) ignored.push(key);
    }
    return feeds;
  }

  function toRecord({ line, text, problem }: JsonText, label: string | undefined): FileRecord {
    const refuse = (why: string) => ({ line, raw: text, values: [], feeds: [], label, problem: why });
    if (problem) return refuse(problem);
    let parsed: unknown;
    try {
      parsed = parseRecord(text);
    } catch (error) {
      const cause = error instanceof Error ? error.message.replace(/\s+/g, ' ') : error;
      return refuse(`The record cannot be read: ${cause}.`);
    }
    if (!isRecord(parsed)) return refuse(`${show(parsed)} is not a book. Give an object with a title.`);
    const feeds = feedsOf(Object.keys(parsed));
    const values = Object.values(parsed);
    for (const { field, header, index } of feeds) {
      if (field !== 'id' || typeof values[index] !== 'number' || Number.isSafeInteger(values[index])) continue;
      values[index] = exactId(text, header);
    }
    return { line, raw: text, values, feeds, label };
  }

  async function* records(from: AsyncIterable<string>): AsyncIterable<FileRecord[]> {
    let count = 0;
    for await (const batch of (format === 'json' ? readJsonArray : readJsonLines)(from, maxBytes)) {
      yield batch.map((text) => toRecord(text, format === 'json' ? `Record ${++count}` : undefined));
    }
  }

  let sampled = 0;
  for await (const batch of records(texts)) {
    sampled += batch.length;
    // A key that is needed and not yet seen may still come, so only then is the whole file read.
    const has = (name: string) => columns.some(({ field }) => field === name);
    if (sampled >= sampleRecords && has('title') && [...chosen].every(([field, key]) => !key || has(field))) break;
  }
  if (seen.size) requireColumns([...seen.values()].flat(), [...seen.keys()], chosen);

  const entry: Table['rejects']['entry'] = (raw, reason) => rejectsEntry(String(raw), reason);
  return {
    dialect: 'json',
    columns,
    ignored,
    decisions: [],
    records,
    rejects: { extension: '.ndjson', opening: '', entry },
  };
}
