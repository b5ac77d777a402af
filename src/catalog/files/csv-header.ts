import { type ChosenColumns, type Feed, matchColumns, requireColumns } from './columns.ts';
import { type CsvRecord, readCsvRecords } from './csv-records.ts';
import { readLines } from './lines.ts';

export interface Header {
  delimiter: string;
  line: number;
  headers: string[];
  feeds: Feed[];
  /** The first records below it. */
  sample: CsvRecord[];
}

// A tab comes first to win a tie: in a file of one column, a comma is part of the title.
const delimiters = ['\t', ',', ';', '|'];
const rowsAboveHeader = 30;

export function isBlank({ cells, problem }: CsvRecord): boolean {
  return !problem && cells.every((cell) => !cell.trim());
}

async function candidates(start: string, delimiter: string, chosen: ChosenColumns): Promise<Header[]> {
  const maxBytes = Number.POSITIVE_INFINITY;
  let records: CsvRecord[] = [];
  for await (const batch of readCsvRecords(readLines([start], maxBytes), { delimiter, width: 0, maxBytes })) {
    records = records.concat(batch.filter((record) => !isBlank(record)));
  }
  return records.slice(0, rowsAboveHeader).map(({ line, cells }, index) => {
    const headers = cells.map((cell) => cell.trim());
    return { delimiter, line, headers, feeds: matchColumns(headers, chosen, false), sample: records.slice(index + 1) };
  });
}

/** Finds the delimiter and the header together: they are the pair that names the most fields. */
export async function findHeader(start: string, given: string | undefined, chosen: ChosenColumns): Promise<Header> {
  const declared = given ?? /^"?sep=([^"\r\n])/i.exec(start)?.[1];
  const all = await Promise.all((declared ? [declared] : delimiters).map((each) => candidates(start, each, chosen)));
  // A lone cell that says "Title" is more likely a heading than the header.
  const score = ({ feeds, headers }: Header) => feeds.length * 2 + (headers.length > 1 ? 1 : 0);
  const width = ({ headers, feeds }: Header) => (feeds.length ? 0 : headers.length);
  const [best] = all.flat().sort((a, b) => score(b) - score(a) || width(b) - width(a) || a.line - b.line);
  const header = best ?? { delimiter: ',', line: 1, headers: [], feeds: [], sample: [] };
  requireColumns(header.feeds, header.headers, chosen);
  return header;
}
