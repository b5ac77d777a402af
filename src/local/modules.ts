import type { Distribution } from './distributions.ts';

/** Maven coordinates, as `group:artifact:version`. */
export type Coordinates = `${string}:${string}:${string}`;

/** An engine module, put together from its published jars. */
export interface Module {
  name: string;
  /** The plugin class, under `org.PRODUCT.`. */
  plugin: string;
  /** Its own jar, and the run-time jars that the engine's `lib` folder lacks. */
  jars: Coordinates[];
  extends?: string;
  permissions?: string[];
}

const asm = (version: string) =>
  ['asm', 'asm-analysis', 'asm-commons', 'asm-tree', 'asm-util'].map(
    (artifact): Coordinates => `org.ow2.asm:${artifact}:${version}`,
  );

const apacheHttp = (client: string, core: string, async: string): Coordinates[] => [
  `org.apache.httpcomponents:httpclient:${client}`,
  `org.apache.httpcomponents:httpcore:${core}`,
  `org.apache.httpcomponents:httpcore-nio:${core}`,
  `org.apache.httpcomponents:httpasyncclient:${async}`,
];

// The versions are those in the modules' own POMs. Listing them spares Maven a walk of the whole dependency tree.
const sources = {
  opensearch: {
    scriptGroup: 'org.opensearch.plugin',
    painlessSpi: 'opensearch-scripting-painless-spi',
    painless: ['org.antlr:antlr4-runtime:4.13.1', ...asm('9.7')],
    reindex: [
      ...apacheHttp('4.5.14', '4.4.16', '4.1.5'),
      'commons-codec:commons-codec:1.18.0',
      'commons-logging:commons-logging:1.2',
    ],
  },
  elasticsearch: {
    // Elastic did not publish these two modules; CodeLibs did.
    scriptGroup: 'org.codelibs.elasticsearch.module',
    painlessSpi: 'scripting-painless-spi',
    painless: ['org.antlr:antlr4-runtime:4.5.3', ...asm('7.2')],
    reindex: [
      ...apacheHttp('4.5.10', '4.4.12', '4.1.4'),
      'commons-codec:commons-codec:1.11',
      'commons-logging:commons-logging:1.1.3',
    ],
  },
} as const;

/** The modules to add to a distribution's zip. */
export function modulesOf({ product, version, assembled }: Distribution): Module[] {
  if (!assembled) return [];
  const { scriptGroup, painlessSpi, painless, reindex } = sources[product];
  const jar = (group: string, artifact: string): Coordinates => `${group}:${artifact}:${version}`;
  const group = `org.${product}.plugin`;
  return [
    { name: 'parent-join', plugin: 'join.ParentJoinPlugin', jars: [jar(group, 'parent-join-client')] },
    { name: 'mapper-extras', plugin: 'index.mapper.MapperExtrasPlugin', jars: [jar(group, 'mapper-extras-client')] },
    {
      name: 'reindex',
      plugin: 'index.reindex.ReindexPlugin',
      jars: [
        jar(group, 'reindex-client'),
        jar(`org.${product}.client`, `${product}-rest-client`),
        jar(`org.${product}`, `${product}-ssl-config`),
        ...reindex,
      ],
      permissions: ['java.net.SocketPermission "*", "connect"'],
    },
    {
      name: 'lang-painless',
      plugin: 'painless.PainlessPlugin',
      jars: [jar(scriptGroup, 'lang-painless'), jar(scriptGroup, painlessSpi), ...painless],
      permissions: ['java.lang.RuntimePermission "createClassLoader"', 'java.lang.RuntimePermission "getClassLoader"'],
    },
    {
      name: 'analysis-common',
      plugin: 'analysis.common.CommonAnalysisPlugin',
      jars: [jar(scriptGroup, 'analysis-common')],
      extends: 'lang-painless',
    },
  ];
}

/** The files, by name, that make a folder of jars a module. */
export function moduleFiles(module: Module, { product, version }: Distribution): Record<string, string> {
  const descriptor = [
    `name=${module.name}`,
    `description=The ${module.name} module`,
    `version=${version}`,
    `${product}.version=${version}`,
    'java.version=11',
    `classname=org.${product}.${module.plugin}`,
    `extended.plugins=${module.extends ?? ''}`,
    'has.native.controller=false',
  ];
  const grants = module.permissions?.map((permission) => `  permission ${permission};\n`).join('');
  return {
    'plugin-descriptor.properties': `${descriptor.join('\n')}\n`,
    ...(grants && { 'plugin-security.policy': `grant {\n${grants}};\n` }),
  };
}
