import { afterAll, beforeAll, expect, it } from 'vitest';
import { startGateway } from '../support/gateway.ts';

let gateway;

beforeAll(async () => {
  gateway = await startGateway();
  await gateway.saveBooks([{ id: 'one', title: 'One', publisher: 'Acme', access: { deny: ['user:rival'] } }]);
});
afterAll(() => gateway.close());

it.each(['then', '__proto__', 'constructor', 'toJSON'])(
  'takes the alias %s as a name, and shows no stored field through it',
  async (alias) => {
    const values = `${alias}: values { ${alias}: nodes { value ${alias}: top { access { deny } } } }`;
    const { data, codes } = await gateway.request(
      `{ books { ${alias}: facets { ${alias}: publisher { ${values} } } } }`,
    );
    const under = (inner) => `{"${alias}":${inner}}`;
    const bucket = `{"value":"Acme","${alias}":[{"access":null}]}`;
    expect(JSON.stringify(data.books)).toBe(under(under(under(under(`[${bucket}]`)))));
    expect(codes).toEqual(['UNAUTHENTICATED']);
  },
);
