import type { TestProject } from 'vitest/node';
import { messageOf, noEngineError, UnavailableError } from '../../src/local/error.ts';
import {
  distributions,
  dockerEngine,
  isDistributionName,
  type LocalEngine,
  LocalEngineError,
  requireDocker,
  startNode,
} from '../../src/local/index.ts';

declare module 'vitest' {
  interface ProvidedContext {
    /** The engine that every test file of this run shares. */
    engineUrl: string;
  }
}

const report = (line: string) => void process.stderr.write(`${line}\n`);

async function givenEngine(url: string): Promise<LocalEngine> {
  if (!URL.canParse(url)) throw new LocalEngineError('ELASTICSEARCH_URL is not a URL. Write it as http://HOST:9200.');
  return { url, description: 'the engine in ELASTICSEARCH_URL', stop: async () => {} };
}

function namedEngine(name: string): Promise<LocalEngine> {
  if (isDistributionName(name)) return startNode({ distribution: name, report });
  const names = Object.keys(distributions).join(', ');
  throw new LocalEngineError(`FACETGATE_TEST_ENGINE is "${name}". Set it to one of ${names}, or unset it.`);
}

async function containerEngine(): Promise<LocalEngine> {
  await requireDocker();
  report(`Starting ${dockerEngine.title}...`);
  const { GenericContainer, Wait } = await import('testcontainers');

  class LoopbackContainer extends GenericContainer {
    // Testcontainers publishes on every interface, and this engine has no password.
    protected override async beforeContainerCreated() {
      this.hostConfig.PortBindings = { '9200/tcp': [{ HostIp: '127.0.0.1', HostPort: '0' }] };
    }
  }

  const container = await new LoopbackContainer(dockerEngine.image)
    .withEnvironment(dockerEngine.environment)
    .withExposedPorts(9200)
    .withWaitStrategy(Wait.forHttp('/_cluster/health?wait_for_status=yellow', 9200))
    .withStartupTimeout(180_000)
    .start();
  return {
    url: `http://127.0.0.1:${container.getMappedPort(9200)}`,
    description: dockerEngine.title,
    stop: async () => void (await container.stop()),
  };
}

async function anyEngine(): Promise<LocalEngine> {
  try {
    return await containerEngine();
  } catch (dockerError) {
    report(`Not using ${dockerEngine.title}. ${messageOf(dockerError)}`);
    return startNode({ report }).catch((error) => {
      throw error instanceof UnavailableError ? noEngineError([messageOf(dockerError), error.message]) : error;
    });
  }
}

function chooseEngine() {
  const { ELASTICSEARCH_URL, FACETGATE_TEST_ENGINE } = process.env;
  if (ELASTICSEARCH_URL) return givenEngine(ELASTICSEARCH_URL);
  return FACETGATE_TEST_ENGINE ? namedEngine(FACETGATE_TEST_ENGINE) : anyEngine();
}

/** Gets one engine for the whole run. */
export default async function setup(project: TestProject) {
  const engine = await chooseEngine();
  // The host alone, as the URL may hold a password.
  report(`Testing on ${engine.description} at ${new URL(engine.url).host}`);
  project.provide('engineUrl', engine.url);
  return () => engine.stop();
}
