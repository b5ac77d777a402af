import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { codeOf, LocalEngineError, UnavailableError } from './error.ts';
import type { Java } from './java.ts';
import type { Coordinates } from './modules.ts';
import { endGroupAfterExit, signalGroup } from './processes.ts';

/** An artifact, and the folder to copy it to, relative to the one that Maven works in. */
export interface Download {
  coordinates: Coordinates;
  type: 'jar' | 'zip';
  to: string;
}

function artifactItem({ coordinates, type, to }: Download) {
  const [groupId, artifactId, version] = coordinates.split(':');
  const fields = Object.entries({ groupId, artifactId, version, type, outputDirectory: to });
  return `<artifactItem>${fields.map(([tag, value]) => `<${tag}>${value}</${tag}>`).join('')}</artifactItem>`;
}

const pom = (downloads: Download[]) => `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>facetgate</groupId><artifactId>engine</artifactId><version>1</version><packaging>pom</packaging>
  <build><plugins><plugin>
    <artifactId>maven-dependency-plugin</artifactId><version>3.8.1</version>
    <executions><execution>
      <phase>validate</phase><goals><goal>copy</goal></goals>
      <configuration><artifactItems>${downloads.map(artifactItem).join('\n')}</artifactItems></configuration>
    </execution></executions>
  </plugin></plugins></build>
</project>
`;

/** Fetches everything in one call of `mvn`, which knows the user's mirrors, proxies and certificates. */
export async function download(downloads: Download[], options: { folder: string; java: Java; signal?: AbortSignal }) {
  const { folder, java, signal } = options;
  await writeFile(join(folder, 'pom.xml'), pom(downloads));
  signal?.throwIfAborted();
  // Without --update-snapshots, Maven remembers a failed download for a day and does not try again.
  const maven = spawn('mvn', ['--batch-mode', '--quiet', '--update-snapshots', 'validate'], {
    cwd: folder,
    // Last on the path: the user's own Java is the one that trusts their certificates.
    env: { ...process.env, PATH: [process.env.PATH, join(java.home, 'bin')].join(delimiter) },
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const { pid } = maven;
  if (pid === undefined) {
    const [error] = await once(maven, 'error');
    if (codeOf(error) !== 'ENOENT') throw error;
    throw new UnavailableError('The download needs Maven, and there is no mvn on the PATH. Install Maven.');
  }

  let output = '';
  for (const stream of [maven.stdout, maven.stderr]) stream.on('data', (chunk) => (output += chunk));
  const interrupt = () => signalGroup(pid, 'SIGTERM');
  const release = endGroupAfterExit(pid);
  signal?.addEventListener('abort', interrupt);
  const [status] = await once(maven, 'close');
  signal?.removeEventListener('abort', interrupt);
  release();
  if (status === 0) return;

  const reason = /\[ERROR\] (.+?)(?: -> \[Help.*)?$/m.exec(output)?.[1] ?? (output.trim() || `exit status ${status}`);
  throw new LocalEngineError(
    `Maven could not download the engine: ${reason}\nCheck the network and any mirror or proxy in ~/.m2/settings.xml, or set ELASTICSEARCH_URL to an engine of your own.`,
  );
}
