import { stringify } from 'csv-stringify/sync';
import { show } from '../input/values.ts';
import { isRoundedIsbn, readIsbn } from './cells/isbn.ts';
import type { ChosenColumns, Feed } from './columns.ts';
import { findHeader, type Header, isBlank } from './csv-header.ts';
import { type CsvRecord, readCsvRecords } from './csv-records.ts';
import { readLines } from './lines.ts';
import { exportHeaders, guardFormula } from './spreadsheet.ts';
import { type FileRecord, reasonHeader, type Table } from './table.ts';

/** ISBN columns that a spreadsheet has rounded, where another can stand in. Reading them would only give warnings. */
function ruinedIsbnColumns({ feeds, sample }: Header): Feed[] {
  const columns = feeds.filter(({ field }) => field === 'isbn');
  const ruined = columns.filter(({ index }) => {
    const cells = sample.map((record) => record.cells[index]?.trim() ?? '');
    return cells.filter(isRoundedIsbn).length > cells.filter(readIsbn).length;
  });
  return ruined.length < columns.length ? ruined : [];
}

function rejectsForm({ headers, delimiter }: Header): Table['rejects'] {
  const kept = (cells: readonly string[]) => (headers[0] === reasonHeader ? cells.slice(1) : cells);
  // The reason comes first, so that it keeps its column in a row with too many cells.
  const row = (reason: string, cells: readonly string[]) =>
    stringify([[reason, ...kept(cells)].map(guardFormula)], { delimiter, quoted_match: /[\r\n]|^\s|\s$/ });
  return {
    extension: delimiter === '\t' ? '.tsv' : '.csv',
    opening: `\ufeff${row(reasonHeader, headers)}`,
    entry: (raw, reason) => row(reason, typeof raw === 'string' ? [raw] : raw),
  };
}

/** CSV or TSV, given the start of its text. */
export async function openCsvTable(
  start: string,
  options: { delimiter: string | undefined; chosen: ChosenColumns; maxBytes: number },
): Promise<Table> {
  const { maxBytes } = options;
  const header = await findHeader(start, options.delimiter, options.chosen);
  const { delimiter, headers, sample } = header;
  const ruined = ruinedIsbnColumns(header);
  const feeds = header.feeds.filter((feed) => !ruined.includes(feed));
  const width = headers.length;
  // Some programs end every row but the header with a delimiter.
  const usualWidth = Math.max(
    width,
    sample.map(({ cells }) => cells.length).sort((a, b) => a - b)[sample.length >> 1] ?? 0,
  );
  const lastUsed = Math.max(...feeds.map(({ index }) => index));

  function toRecord({ line, cells, warning, problem }: CsvRecord): FileRecord {
    const record: FileRecord = { line, raw: cells, values: cells, feeds, warning, problem };
    if (cells.length === width || problem) return record;
    const counts = `The row has ${cells.length} ${cells.length === 1 ? 'cell' : 'cells'}, and the header ${width}.`;
    if (cells.slice(width).some((cell) => cell.trim())) {
      record.problem = `${counts} Put quotes around a cell that holds ${show(delimiter)}.`;
    } else if (cells.length > usualWidth || cells.length <= lastUsed) {
      record.warning ??= `${counts} Check that its values are in the right columns.`;
    }
    return record;
  }

  // Joined files repeat their header.
  const isHeader = ({ cells }: CsvRecord) => width > 1 && headers.every((name, index) => cells[index]?.trim() === name);

  const decisions = ruined.map((feed) => `${show(feed.header)} is ignored, as its ISBNs were rounded (--column).`);
  if (header.line > 1) decisions.unshift(`The header is on line ${header.line} (--column).`);
  if (!options.delimiter && width > 1) {
    decisions.unshift(`Cells are separated by ${delimiter === '\t' ? 'tabs' : show(delimiter)} (--delimiter).`);
  }
  return {
    dialect: exportHeaders.every((name) => headers.includes(name)) ? 'export' : 'sheet',
    columns: feeds.map(({ field, header }) => ({ field, header })),
    ignored: headers.filter((name, at) => name && name !== reasonHeader && !feeds.some(({ index }) => index === at)),
    decisions,
    async *records(texts) {
      for await (const batch of readCsvRecords(readLines(texts, maxBytes), { delimiter, width, maxBytes })) {
        yield batch
          .filter((record) => record.line > header.line && !isBlank(record) && !isHeader(record))
          .map(toRecord);
      }
    },
    rejects: rejectsForm(header),
  };
}
