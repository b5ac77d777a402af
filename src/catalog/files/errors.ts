/** A problem with a whole file. It is thrown before any row is read. */
export class BookFileError extends Error {
  override readonly name = 'BookFileError';
  /** The command line is at fault, not the file's content. */
  readonly wrongCall: boolean;

  constructor(message: string, { wrongCall = false } = {}) {
    super(message);
    this.wrongCall = wrongCall;
  }
}
