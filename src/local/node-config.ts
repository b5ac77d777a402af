import { chown, cp, mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { engineAccount } from './account.ts';
import type { Settings } from './distributions.ts';
import { remove } from './home.ts';
import type { Install } from './install.ts';

/** How a node is set up. */
export interface NodeConfig {
  /** Engine settings, which win over the defaults. */
  settings?: Settings;
  /** Files for the node's config folder, by relative path: certificates, `users`, `roles.yml`. */
  files?: Record<string, string | Uint8Array>;
  /** As for `-Xmx`. The default is `1g`. */
  heap?: string;
  /** Lets Java optimize fully, as a benchmark must. By default it does not, and the node starts sooner. */
  fullJit?: boolean;
}

const baseSettings: Settings = {
  'cluster.name': 'facetgate',
  'network.host': '127.0.0.1',
  // The engine picks its ports and writes them down. A port that we found free could be taken before it binds.
  'http.port': 0,
  'transport.port': 0,
  'node.portsfile': true,
  'discovery.type': 'single-node',
  // Or a nearly full disk makes every index read-only.
  'cluster.routing.allocation.disk.threshold_enabled': false,
};

/** The engine's YAML file. JSON values are valid YAML, and need no further escaping. */
export function settingsFile(settings: Settings) {
  return Object.entries({ ...baseSettings, ...settings })
    .map(([name, value]) => `${name}: ${JSON.stringify(value)}\n`)
    .join('');
}

/** The distribution's JVM options, with our heap, and without those that write into the shared install. */
export function jvmOptionsFile(shipped: string, { heap = '1g', fullJit = false }: NodeConfig) {
  const kept = shipped.split('\n').filter((line) => !/^#|^$|-Xm[sx]|-Xlog|HeapDump|ErrorFile/.test(line));
  return `${[...kept, `-Xms${heap}`, `-Xmx${heap}`, ...(fullJit ? [] : ['-XX:TieredStopAtLevel=1'])].join('\n')}\n`;
}

/** Gives a node fresh `config`, `logs` and `tmp` folders, and leaves its `data` as it is. */
export async function prepareFolder(folder: string, install: Install, config: NodeConfig) {
  const { product, settings: defaults } = install.distribution;
  const owned = ['config', 'logs', 'tmp', 'data'].map((name) => join(folder, name));
  for (const path of owned.slice(0, -1)) await remove(path);
  for (const path of owned) await mkdir(path, { recursive: true, mode: 0o700 });

  const configFolder = join(folder, 'config');
  await cp(join(install.folder, 'config'), configFolder, { recursive: true });
  const files = {
    [`${product}.yml`]: settingsFile({ 'path.logs': join(folder, 'logs'), ...defaults, ...config.settings }),
    'jvm.options': jvmOptionsFile(await readFile(join(configFolder, 'jvm.options'), 'utf8'), config),
    ...config.files,
  };
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(join(configFolder, name)), { recursive: true });
    await writeFile(join(configFolder, name), content);
  }

  if (!engineAccount) return;
  // Innermost first: once the engine's account owns a folder, root must follow no path through it.
  const inner = (await readdir(configFolder, { recursive: true })).sort().reverse();
  for (const path of [...inner.map((name) => join(configFolder, name)), ...owned]) {
    await chown(path, engineAccount.uid, engineAccount.gid);
  }
}
