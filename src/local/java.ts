import { readdir, readFile, realpath } from 'node:fs/promises';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { closedFolder } from './account.ts';
import type { Distribution } from './distributions.ts';
import { LocalEngineError, UnavailableError } from './error.ts';

export interface Java {
  home: string;
  major: number;
}

/** Folders that hold one Java in each subfolder. */
const shelves = () => [
  '/usr/lib/jvm',
  '/usr/lib64/jvm',
  '/usr/java',
  '/opt/java',
  '/Library/Java/JavaVirtualMachines',
  ...['Library/Java/JavaVirtualMachines', '.sdkman/candidates/java', '.asdf/installs/java', '.jdks'].map((shelf) =>
    join(homedir(), shelf),
  ),
];

const homebrew = ['/opt/homebrew', '/usr/local'].map((prefix) => `${prefix}/opt/openjdk/libexec/openjdk.jdk`);

/** The major version in a Java's `release` file. Up to Java 8 it stood behind a `1.`. */
export function majorVersion(release: string) {
  const major = /^JAVA_VERSION="(?:1\.)?(\d+)/m.exec(release)?.[1];
  return major === undefined ? undefined : Number(major);
}

async function javaAt(folder: string): Promise<Java | undefined> {
  for (const candidate of [folder, join(folder, 'Contents', 'Home')]) {
    try {
      const home = dirname(dirname(await realpath(join(candidate, 'bin', 'java'))));
      const major = majorVersion(await readFile(join(home, 'release'), 'utf8'));
      if (major) return { home, major };
    } catch {
      // Not a Java.
    }
  }
  return undefined;
}

async function pinnedJava(folder: string) {
  const java = await javaAt(folder);
  if (!java) {
    throw new LocalEngineError(
      `FACETGATE_JAVA_HOME is ${folder}, which holds no Java. Set it to the folder above bin/java, or unset it.`,
    );
  }
  const closed = await closedFolder(java.home);
  if (closed) {
    throw new LocalEngineError(
      `Under root the engine runs as the user nobody, who cannot enter ${closed}. Set FACETGATE_JAVA_HOME to a Java outside it.`,
    );
  }
  return java;
}

/** The Javas that an engine could run on: the pinned one, or else all that are installed. */
export async function installedJavas(): Promise<Java[]> {
  const { FACETGATE_JAVA_HOME, JAVA_HOME, PATH = '' } = process.env;
  if (FACETGATE_JAVA_HOME) return [await pinnedJava(FACETGATE_JAVA_HOME)];

  const folders = [...(JAVA_HOME ? [JAVA_HOME] : []), ...PATH.split(delimiter).map(dirname), ...homebrew];
  for (const shelf of shelves()) {
    folders.push(...(await readdir(shelf).catch(() => [])).map((name) => join(shelf, name)));
  }
  const javas: Java[] = [];
  for (const java of await Promise.all(folders.map(javaAt))) {
    if (java && !(await closedFolder(java.home))) javas.push(java);
  }
  return javas;
}

export function newestFitting(javas: Java[], { java: { min, max = Infinity } }: Distribution) {
  return javas.filter(({ major }) => major >= min && major <= max).sort((a, b) => b.major - a.major)[0];
}

/** The newest Java that a distribution runs on. */
export async function javaFor(distribution: Distribution): Promise<Java> {
  const { title, java: range } = distribution;
  if (process.platform === 'win32') throw new UnavailableError(`On Windows, ${title} can only be started inside WSL.`);
  const javas = await installedJavas();
  const java = newestFitting(javas, distribution);
  if (java) return java;

  const needed = range.max ? `${range.min} to ${range.max}` : `${range.min} or later`;
  const found = [...new Set(javas.map(({ major }) => major))].join(' and ');
  const source = process.env.FACETGATE_JAVA_HOME ? 'FACETGATE_JAVA_HOME is' : 'this machine has';
  throw new UnavailableError(
    `${title} needs Java ${needed}, and ${source} ${found ? `Java ${found}` : 'none'}. Install one, or point FACETGATE_JAVA_HOME at it.`,
  );
}
