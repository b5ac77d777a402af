import { cleanValue } from '../cells/text.ts';
import type { BookFileOptions } from '../options.ts';
import type { FileRecord, Table } from '../table.ts';
import { dateOrderQuestion } from './date-order.ts';
import { decimalMarkQuestion } from './decimal-mark.ts';
import type { Question, Style } from './question.ts';
import { authorQuestion, categoryQuestion, givenSeparators, sureSeparators } from './separators.ts';

/** After this many records of a program's making with nothing to decide, the rest is taken on trust. */
const trustAfter = 1_000;

const exported = { authorSeparator: ';', categorySeparator: ';', nameOrder: 'first-last' } as const;

function observe(question: Question, records: FileRecord[], { dialect }: Table): void {
  for (const { feeds, values, line, problem } of records) {
    if (problem) continue;
    for (const { field, index } of feeds) {
      if (typeof values[index] !== 'string' || !question.fields.includes(field)) continue;
      const text = cleanValue(values[index], field, dialect);
      if (typeof text === 'string') question.observe(text, line, field);
    }
  }
}

/** Decides how the file writes its values, reading only as far as something is left to decide. */
export async function decideStyle(
  table: Table,
  texts: AsyncIterable<string>,
  flags: BookFileOptions,
): Promise<{ style: Style; decisions: string[] }> {
  const options = { ...flags };
  if (table.dialect === 'export') {
    options.authorSeparator ??= exported.authorSeparator;
    options.categorySeparator ??= exported.categorySeparator;
    options.nameOrder ??= exported.nameOrder;
  }
  const questions = [authorQuestion, categoryQuestion, dateOrderQuestion, decimalMarkQuestion].map((ask) =>
    ask(options),
  );
  let open = questions.filter(({ fields }) => table.columns.some(({ field }) => fields.some((own) => own === field)));
  let count = 0;
  for await (const records of open.length ? table.records(texts) : []) {
    for (const question of open) observe(question, records, table);
    count += records.length;
    const trusted = table.dialect !== 'sheet' && count >= trustAfter;
    open = open.filter((question) => !question.settled?.() && !(trusted && question.tally.empty));
    if (!open.length) break;
  }

  const style: Style = {
    decimalMark: options.decimalMark,
    dateOrder: options.dateOrder,
    authors: {
      separators: givenSeparators(options.authorSeparator) ?? sureSeparators,
      conjunctions: false,
      order: options.nameOrder ?? 'first-last',
      guessed: false,
    },
    categorySeparators: givenSeparators(options.categorySeparator) ?? sureSeparators,
  };
  return { style, decisions: questions.flatMap((question) => question.answer(style)) };
}
