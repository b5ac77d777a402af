import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { chmod, mkdir, readdir, rename, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import StreamZip from 'node-stream-zip';
import { type Distribution, folderName } from './distributions.ts';
import { LocalEngineError } from './error.ts';
import { openFolder, remove, scratchFolder } from './home.ts';
import { type Java, javaFor } from './java.ts';
import { withLock } from './lock.ts';
import { type Download, download } from './maven.ts';
import { moduleFiles, modulesOf } from './modules.ts';
import { type Progress, step } from './progress.ts';

/** An unpacked distribution and the Java to run it on. Nodes only read it, so any number can share it. */
export interface Install {
  distribution: Distribution;
  folder: string;
  java: Java;
}

/** Gives a distribution's install, downloading it the first time. */
export async function install(distribution: Distribution, home: string, progress: Progress): Promise<Install> {
  const java = await javaFor(distribution);
  const folder = join(await openFolder(home, 'engines'), folderName(distribution));
  const wanted = { distribution, folder, java };
  if (existsSync(folder)) return wanted;

  await withLock(folder, progress, async () => {
    if (existsSync(folder)) return;
    const staging = await scratchFolder(home);
    try {
      const title = `Downloading ${distribution.title} (about ${distribution.megabytes} MB, once) to ${folder}`;
      await step(title, progress, () => assemble(wanted, staging, progress.signal));
      // The folder appears whole or not at all, so its presence is the proof of a complete install.
      await rename(join(staging, folderName(distribution)), folder);
    } finally {
      await remove(staging);
    }
  });
  return wanted;
}

async function assemble({ distribution, java }: Install, staging: string, signal?: AbortSignal) {
  const { product, version } = distribution;
  const name = folderName(distribution);
  const modules = modulesOf(distribution);
  const downloads: Download[] = [
    { coordinates: `org.${product}.distribution.integ-test-zip:${product}:${version}`, type: 'zip', to: '.' },
    ...modules.flatMap((module) =>
      module.jars.map((coordinates): Download => ({ coordinates, type: 'jar', to: `${name}/modules/${module.name}` })),
    ),
  ];
  await download(downloads, { folder: staging, java, signal });

  const zip = join(staging, `${name}.zip`);
  await verify(zip, distribution);
  await unpack(zip, staging);
  const root = join(staging, name);
  await mkdir(join(root, 'plugins'), { recursive: true });
  for (const module of modules) {
    for (const [file, text] of Object.entries(moduleFiles(module, distribution))) {
      await writeFile(join(root, 'modules', module.name, file), text);
    }
  }
  // Unpacking drops the scripts' modes, and the umask may shut the engine's account out.
  for (const path of ['.', ...(await readdir(root, { recursive: true }))]) await chmod(join(root, path), 0o755);
  signal?.throwIfAborted();
}

async function verify(zip: string, { product, version, sha256 }: Distribution) {
  const hash = createHash('sha256');
  await pipeline(createReadStream(zip), hash);
  if (hash.digest('hex') === sha256) return;
  throw new LocalEngineError(
    `${basename(zip)} does not have the expected checksum, so it was not installed. Delete ~/.m2/repository/org/${product}/distribution/integ-test-zip/${product}/${version} and try again.`,
  );
}

async function unpack(file: string, folder: string) {
  const zip = new StreamZip.async({ file });
  try {
    await zip.extract(null, folder);
  } finally {
    await zip.close();
  }
}
