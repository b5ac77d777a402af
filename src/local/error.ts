/** A local engine could not be had. The message is for a person, and says what to do. */
export class LocalEngineError extends Error {
  override readonly name = 'LocalEngineError';
}

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** The system's code for a failure, such as `ENOENT`. */
export const codeOf = (error: unknown) => (error instanceof Error && 'code' in error ? error.code : undefined);

/** The message for a machine that offers no engine, with what stood in the way of each attempt. */
export function noEngineError(obstacles: string[]) {
  return new LocalEngineError(
    [
      'Facetgate needs an engine and could not get one.',
      ...obstacles.map((obstacle) => `  ${obstacle}`),
      'Do one of these:',
      '  1. Point --url or ELASTICSEARCH_URL at Elasticsearch 7.10+ or OpenSearch 2.19+.',
      '  2. Install and start Docker.',
      '  3. Install Java 17 or later, and Maven.',
    ].join('\n'),
  );
}

/** Something that one way of getting an engine needs is missing, so another way may still work. */
export class UnavailableError extends LocalEngineError {}
