import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { UsageError } from '../errors.ts';

const manifest = z.union([
  z
    .object({ operations: z.array(z.object({ id: z.string(), body: z.string() })) })
    .transform(({ operations }) => operations.map(({ id, body }) => [id, body] as const)),
  z.record(z.string(), z.string()).transform((operations) => Object.entries(operations)),
]);

const readText = (path: string) => readFileSync(path, 'utf8').replace(/^\ufeff/, '');

/** From a manifest of GraphQL Code Generator or Apollo, or from a folder, where a file goes by its name and by its SHA-256. */
export function readPersisted(path: string): Map<string, string> {
  try {
    if (!statSync(path).isDirectory()) return new Map(manifest.parse(JSON.parse(readText(path))));
    const files = readdirSync(path, { recursive: true, encoding: 'utf8' }).filter((name) =>
      /\.(graphql|gql)$/.test(name),
    );
    if (files.length === 0) throw new Error('it has no .graphql file');
    return new Map(
      files.flatMap((name) => {
        const text = readText(join(path, name));
        return [name.replace(/\.\w+$/, '').replaceAll('\\', '/'), createHash('sha256').update(text).digest('hex')].map(
          (id) => [id, text] as const,
        );
      }),
    );
  } catch (error) {
    const reason = error instanceof z.ZodError ? 'it is not an object of operations by id' : (error as Error).message;
    throw new UsageError(
      `persisted.from: ${path} could not be read: ${reason}. Name a folder of .graphql files, or a JSON manifest.`,
    );
  }
}
