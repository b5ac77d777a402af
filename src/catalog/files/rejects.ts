import { closeSync, openSync, type Stats, statSync, writeFileSync } from 'node:fs';
import { BookFileError } from './errors.ts';
import type { Row } from './rows.ts';
import type { Table } from './table.ts';

export interface RejectsWriter {
  add(row: Pick<Row, 'line' | 'raw'>, reason: string): void;
  close(): Promise<void>;
}

/** Writes synchronously: no row waits in memory, and a killed import leaves whole rows. */
export function openRejects(path: string, form: Table['rejects'], input: Stats): RejectsWriter {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing?.ino === input.ino && existing.dev === input.dev) {
    throw new BookFileError(
      `The rejects would overwrite ${path}, which is being imported. Name another file with --rejects.`,
      {
        wrongCall: true,
      },
    );
  }
  let descriptor: number | undefined;
  return {
    add({ line, raw }, reason) {
      const opening = descriptor === undefined ? form.opening : '';
      descriptor ??= openSync(path, 'w');
      writeFileSync(descriptor, opening + form.entry(raw, `Line ${line}: ${reason}`));
    },
    async close() {
      if (descriptor !== undefined) closeSync(descriptor);
      descriptor = undefined;
    },
  };
}
