import { readFileSync } from 'node:fs';
import { buildSchema } from 'graphql';
import { expect, test } from 'vitest';

test('every type, field, argument and enum value has a description', () => {
  const schema = buildSchema(readFileSync(new URL('../../schema/schema.graphql', import.meta.url), 'utf8'));
  const parts = (parent, part) => {
    const name = parent ? `${parent}.${part.name}` : part.name;
    const inner = part.args ?? part.getValues?.() ?? Object.values(part.getFields?.() ?? {});
    return [{ name, description: part.description }, ...inner.flatMap((child) => parts(name, child))];
  };
  const all = Object.values(schema.getTypeMap())
    .filter(({ name }) => !name.startsWith('__'))
    .flatMap((type) => parts('', type));
  expect(all.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['Book', 'BookWhere.and', 'Query.books.first', 'CommentStatus.PENDING']),
  );
  expect(all.filter(({ description }) => !description?.trim()).map(({ name }) => name)).toEqual([]);
});
