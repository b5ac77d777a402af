export { BookFileError } from './errors.ts';
export { type ExportedBook, type ExportFormat, formatBooks } from './export.ts';
export { type BookFile, openBookFile } from './open.ts';
export { type BookFileOptions, type FileFlag, type FileLimits, fileFlags } from './options.ts';
export type { RejectsWriter } from './rejects.ts';
export type { ImportedBook, Row } from './rows.ts';
