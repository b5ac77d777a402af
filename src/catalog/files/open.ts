import { readChosenColumns } from './columns.ts';
import { openCsvTable } from './csv-table.ts';
import { decideStyle } from './decisions/style.ts';
import { decideEncoding, decode } from './encoding.ts';
import { decideFormat } from './format.ts';
import { openJsonTable } from './json-table.ts';
import { type BookFileOptions, checkDelimiter } from './options.ts';
import { openRejects, type RejectsWriter } from './rejects.ts';
import { type Row, toRow } from './rows.ts';
import { openSource, refuseBinary, type Source } from './source.ts';

export interface BookFile {
  /** Which header feeds which field. A field can have several. */
  columns: readonly { field: string; header: string }[];
  ignored: readonly string[];
  /** What was decided from the file, each sentence naming the flag that overrules it. */
  decisions: readonly string[];
  totalBytes: number;
  bytesRead(): number;
  /** Every row but the empty ones, in order. It can be read once. */
  batches: AsyncIterable<Row[]>;
  /** The extension that suits this file's rejects: `.csv`, `.tsv` or `.ndjson`. */
  rejectsExtension: string;
  /** A writer of rows to mend and import again. The file is made when the first is added. */
  rejects(path: string): RejectsWriter;
  close(): Promise<void>;
}

const startLength = 60_000;

async function readStart(texts: AsyncIterable<string>): Promise<string> {
  let start = '';
  for await (const text of texts) {
    start += text;
    if (start.length >= startLength) break;
  }
  return start;
}

async function readSource(path: string, source: Source, options: BookFileOptions): Promise<BookFile> {
  const chosen = readChosenColumns(options.columns);
  const maxBytes = options.limits.importRowBytes;
  refuseBinary(source.head);
  const encoding = await decideEncoding(source, options.encoding);
  const texts = () => decode(source.chunks(), encoding.name);
  const start = await readStart(texts());
  const format = options.format ?? decideFormat(path, start);
  const flag = options.delimiter ?? (format === 'tsv' ? 'tab' : undefined);
  const delimiter = flag === undefined ? undefined : checkDelimiter(flag);
  const json = format === 'json' || format === 'ndjson';
  const table = json
    ? await openJsonTable(texts(), { format, chosen, maxBytes })
    : await openCsvTable(start, { delimiter, chosen, maxBytes });
  const { style, decisions } = await decideStyle(table, texts(), options);

  let bytesRead = 0;
  async function* counted(): AsyncIterable<Buffer> {
    for await (const chunk of source.chunks()) {
      bytesRead += chunk.length;
      yield chunk;
    }
  }
  async function* batches(): AsyncIterable<Row[]> {
    const reading = { style, dialect: table.dialect, limits: options.limits, lossy: !encoding.sound };
    for await (const records of table.records(decode(counted(), encoding.name))) {
      if (records.length) yield records.map((record) => toRow(record, reading));
    }
  }

  return {
    columns: table.columns,
    ignored: table.ignored,
    decisions: [
      ...(encoding.decision ? [encoding.decision] : []),
      ...(json && !options.format
        ? [`The file is ${start.trim() ? '' : 'empty '}${format.toUpperCase()} (--format).`]
        : []),
      ...table.decisions,
      ...decisions,
    ],
    totalBytes: source.stats.size,
    bytesRead: () => bytesRead,
    batches: batches(),
    rejectsExtension: table.rejects.extension,
    rejects: (target) => openRejects(target, table.rejects, source.stats),
    close: () => source.close(),
  };
}

/** Opens a file of books, or standard input for `-`, and decides how to read it. Throws `BookFileError`. */
export async function openBookFile(path: string, options: BookFileOptions): Promise<BookFile> {
  // A wrong call should not wait for standard input to end.
  readChosenColumns(options.columns);
  const source = await openSource(path);
  try {
    return await readSource(path, source, options);
  } catch (error) {
    await source.close();
    throw error;
  }
}
