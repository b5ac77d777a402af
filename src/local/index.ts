export { type DistributionName, distributions, isDistributionName } from './distributions.ts';
export { dockerEngine, requireDocker } from './docker.ts';
export { LocalEngineError } from './error.ts';
export {
  findLocalEngine,
  type LocalEngine,
  type LocalEngineOptions,
  startLocalEngine,
  stopLocalEngine,
} from './persistent.ts';
export { type EngineCluster, type EngineNode, type NodeOptions, startCluster, startNode } from './throwaway.ts';
