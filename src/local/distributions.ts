/** One engine release that Maven Central serves as a zip. */
export interface Distribution {
  title: string;
  product: 'opensearch' | 'elasticsearch';
  version: string;
  sha256: string;
  megabytes: number;
  java: { min: number; max?: number };
  /** Whether the zip lacks the modules that the catalog needs, and they are published as jars. */
  assembled: boolean;
  settings?: Settings;
}

/** Lines of the engine's YAML file, by their dotted names. */
export type Settings = Record<string, string | number | boolean | string[]>;

export type DistributionName = 'opensearch-3' | 'opensearch-2' | 'elasticsearch-7' | 'elasticsearch-8';

export const distributions: Record<DistributionName, Distribution> = {
  'opensearch-3': {
    title: 'OpenSearch 3.6.0',
    product: 'opensearch',
    version: '3.6.0',
    sha256: 'a91faa1dc1cadc78cb278b4f63847e19e1627a4e9de698e14e7efc14ee37b286',
    megabytes: 160,
    java: { min: 21 },
    assembled: false,
  },
  'opensearch-2': {
    title: 'OpenSearch 2.19.6',
    product: 'opensearch',
    version: '2.19.6',
    sha256: '71d6d8b1c637f3faecda0752b184b1cc526fc6eaad59ec1408c6327bb00b9293',
    megabytes: 60,
    // It installs a security manager, which Java 24 no longer has.
    java: { min: 17, max: 23 },
    assembled: true,
  },
  'elasticsearch-7': {
    title: 'Elasticsearch 7.10.2',
    product: 'elasticsearch',
    version: '7.10.2',
    sha256: '38a4232a9b8506235c8a2b6a24cdf3732b2c2aa4b8026c89063e038a610c9f4c',
    megabytes: 35,
    // It installs a security manager without asking, which Java 18 refuses.
    java: { min: 11, max: 17 },
    assembled: true,
  },
  'elasticsearch-8': {
    title: 'Elasticsearch 8.19.21',
    product: 'elasticsearch',
    version: '8.19.21',
    sha256: '215d5f3dbf0609a149f6218a9e47b6ae2df34ebbff3c5754e35f15a5e5393c8a',
    megabytes: 105,
    java: { min: 17 },
    assembled: false,
    settings: { 'xpack.security.enabled': false },
  },
};

/** What runs when nothing is asked for: the first of these that an installed Java fits. */
export const defaultDistributions = ['opensearch-3', 'opensearch-2'] as const;

export const isDistributionName = (name: string): name is DistributionName => Object.hasOwn(distributions, name);

/** The name of its install and data folders. It holds the version, as a newer engine upgrades data for good. */
export const folderName = ({ product, version }: Distribution) => `${product}-${version}`;
