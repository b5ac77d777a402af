import { readdir, readFile } from 'node:fs/promises';

const folder = new URL('../../schema/operations/', import.meta.url);

/** The operations that the explorer opens on, in the order of their file names. */
export async function catalogExamples(): Promise<string[]> {
  const names = (await readdir(folder)).filter((name) => name.endsWith('.graphql')).sort();
  return Promise.all(names.map((name) => readFile(new URL(name, folder), 'utf8')));
}
