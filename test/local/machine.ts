import { chmod, mkdir, mkdtemp, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';

/** A machine with an empty home, one Java that is never run, and only the given shell scripts on its PATH. */
export async function machineWith({ java = 21, programs = {} }: { java?: number; programs?: Record<string, string> }) {
  const root = await realpath(await mkdtemp(join(tmpdir(), 'facetgate-test-')));
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    await rm(root, { recursive: true, force: true });
  });
  const files = {
    'java/release': `JAVA_VERSION="${java}.0.1"\n`,
    'java/bin/java': '',
    ...Object.fromEntries(Object.entries(programs).map(([name, script]) => [`bin/${name}`, `#!/bin/sh\n${script}\n`])),
  };
  for (const [name, text] of Object.entries(files)) {
    await mkdir(dirname(join(root, name)), { recursive: true });
    await writeFile(join(root, name), text, { mode: 0o755 });
  }
  for (const folder of [root, join(root, 'java')]) await chmod(folder, 0o755);

  const home = join(root, 'home');
  vi.stubEnv('PATH', join(root, 'bin'));
  vi.stubEnv('FACETGATE_HOME', home);
  vi.stubEnv('FACETGATE_JAVA_HOME', join(root, 'java'));
  return { root, home };
}
