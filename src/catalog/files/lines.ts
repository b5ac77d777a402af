export interface Line {
  number: number;
  /** Empty when the line is too long. */
  text: string;
  /** The line break as written. */
  end: string;
  /** Set when the line is too long to keep: how many quotes it had, which shows whether a cell is left open. */
  droppedQuotes?: number;
}

export function exceeds(text: string, maxBytes: number): boolean {
  return text.length * 3 > maxBytes && Buffer.byteLength(text) > maxBytes;
}

export function occurrences(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

export function tooLong(maxBytes: number): string {
  const limit = maxBytes.toLocaleString('en-US');
  return `The row is larger than the limit of ${limit} bytes (importRowBytes). Shorten it in the original file.`;
}

/** Splits text at any kind of line break, and never holds much more than `maxBytes` of one line. */
export async function* readLines(texts: AsyncIterable<string> | string[], maxBytes: number): AsyncIterable<Line[]> {
  let number = 0;
  let partial = '';
  let droppedQuotes: number | undefined;
  let heldReturn = '';

  function drop(text: string): void {
    droppedQuotes = (droppedQuotes ?? 0) + occurrences(text, '"');
    partial = '';
  }

  function finish(rest: string, end: string): Line {
    const text = partial + rest;
    partial = '';
    if (droppedQuotes === undefined && !exceeds(text, maxBytes)) return { number: ++number, text, end };
    drop(text);
    const line = { number: ++number, text: '', end, droppedQuotes: droppedQuotes ?? 0 };
    droppedQuotes = undefined;
    return line;
  }

  for await (const piece of texts) {
    let text = heldReturn + piece;
    // The next piece may open with the other half of a CRLF.
    heldReturn = text.endsWith('\r') ? '\r' : '';
    if (heldReturn) text = text.slice(0, -1);
    const lines: Line[] = [];
    let from = 0;
    for (const { 0: end, index } of text.matchAll(/\r\n?|\n/g)) {
      lines.push(finish(text.slice(from, index), end));
      from = index + end.length;
    }
    partial += text.slice(from);
    if (partial.length > maxBytes) drop(partial);
    if (lines.length) yield lines;
  }
  if (partial || droppedQuotes !== undefined) yield [finish('', heldReturn)];
}
