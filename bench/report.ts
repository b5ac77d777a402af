export function median(values: number[]): number {
  const sorted = values.toSorted((one, other) => one - other);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] as number) + (sorted[Math.ceil(middle)] as number)) / 2;
}

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

export const format = (value: number) =>
  value.toLocaleString('en-US', { maximumFractionDigits: value >= 100 ? 0 : value >= 10 ? 1 : 2 });

export const megabytes = (bytes: number) => bytes / 1e6;

const rangeOf = (rounds: number[]) =>
  rounds.length > 1 ? ` (${format(Math.min(...rounds))}–${format(Math.max(...rounds))})` : '';

/** The median of the rounds, with the lowest and the highest. */
export const spread = (rounds: number[] | undefined) => (rounds ? format(median(rounds)) + rangeOf(rounds) : '–');

/** Round by round, so that a slow moment of the machine falls on both sides. */
export const ratios = (ones: number[], others: number[]) => ones.map((one, at) => one / (others[at] as number));

export function printTable(title: string, note: string, header: string[], rows: string[][]): void {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n## ${title}\n\n${note}\n\n${lines.join('\n')}`);
}

export interface Target {
  measure: string;
  target: string;
  result: string;
  met: boolean;
}

const bounded = (words: string, holds: (value: number, bound: number) => boolean) => {
  return (measure: string, rounds: number[], bound: number): Target => ({
    measure,
    target: `${words} ${format(bound)}`,
    result: spread(rounds),
    met: holds(median(rounds), bound),
  });
};

export const atMost = bounded('at most', (value, bound) => value <= bound);
export const atLeast = bounded('at least', (value, bound) => value >= bound);
export const under = bounded('under', (value, bound) => value < bound);

export function printTargets(targets: Target[]): void {
  const rows = targets.map(({ measure, target, result, met }) => [measure, target, result, met ? 'met' : '**missed**']);
  printTable(
    'Targets',
    'Each is judged by the median of its rounds.',
    ['Measure', 'Target', 'Result', 'Verdict'],
    rows,
  );
}
