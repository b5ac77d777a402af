import { afterAll, beforeAll, expect, it } from 'vitest';
import { startGateway, tokenFor } from '../support/gateway.ts';

const scopes = ['write', 'moderate', 'sales', 'admin'];
let gateway;

beforeAll(async () => {
  gateway = await startGateway();
  await gateway.saveBooks([{ id: 'dune', title: 'Dune', authors: [{ name: 'Frank Herbert' }] }]);
  await gateway.admin(
    'mutation { recordSale(input: { id: "s", bookId: "dune", price: 9, customerId: "private" }) { id } }',
  );
});
afterAll(() => gateway?.close());

const as = async (held, query) => gateway.request(query, {}, { token: await tokenFor('ann', { scopes: held }) });
const gone = 'where: { id: { eq: "gone" } }';

it.each([
  ['sales', '{ sales { nodes { customerId } } }'],
  ['sales', '{ sales { totalCount } }'],
  ['sales', '{ sales { facets { customerId { buckets { value } } } } }'],
  ['sales', '{ sales { facets { customerId { values { nodes { value } } } } } }'],
  ['sales', '{ sale(id: "s") { customerId } }'],
  ['sales', '{ sale(id: "unknown") { id } }'],
  ['sales', '{ book(id: "dune") { sales { nodes { customerId } } } }'],
  ['sales', '{ authors { nodes { book { sales { totalCount } } } } }'],
  ['sales', '{ books { facets { authors { name { buckets { top { sales { nodes { customerId } } } } } } } } }'],
  ['write', '{ book(id: "dune") { access { allow } } }'],
  ['write', 'mutation { saveBooks(inputs: []) { book { id } } }'],
  ['write', 'mutation { deleteBook(id: "gone") }'],
  ['write', `mutation { updateBooks(${gone}, patch: { rating: 1 }, dryRun: true) { matched } }`],
  ['write', `mutation { deleteBooks(${gone}, dryRun: true) { matched } }`],
  ['admin', '{ admin { validate { valid } } }'],
])('needs the scope `%s` for %s', async (scope, query) => {
  const anonymous = await gateway.request(query);
  const lacking = await as(
    scopes.filter((other) => other !== scope && other !== 'admin'),
    query,
  );
  expect([anonymous.codes, lacking.codes]).toEqual([['UNAUTHENTICATED'], ['FORBIDDEN']]);
  expect(lacking.errors[0].message).toContain(`\`${scope}\``);
  expect(JSON.stringify([anonymous.data, lacking.data])).not.toContain('private');
  expect([(await as([scope], query)).codes, (await as(['admin'], query)).codes]).toEqual([[], []]);
});

it('leaves the rest of a page where sales are refused', async () => {
  const { data } = await as([], '{ books { nodes { title sales { totalCount } } } }');
  expect(data.books.nodes).toEqual([{ title: 'Dune', sales: null }]);
});

it('lets `write` record a sale, and read no other through it', async () => {
  const { data, codes } = await as(
    ['write'],
    'mutation { recordSale(input: { bookId: "dune", price: 1 }) { price book { sales { totalCount } } } }',
  );
  expect(data.recordSale).toEqual({ price: 1, book: { sales: null } });
  expect(codes).toEqual(['FORBIDDEN']);
  expect((await as(['sales'], 'mutation { recordSale(input: { bookId: "dune", price: 1 }) { id } }')).codes).toEqual([
    'FORBIDDEN',
  ]);
});

it('lets any token comment, and only `moderate` approve', async () => {
  const comment = 'mutation { addComment(bookId: "dune", text: "Sand") { id } }';
  expect((await gateway.request(comment)).codes).toEqual(['UNAUTHENTICATED']);
  const { id } = (await as([], comment)).data.addComment;
  const approve = `mutation { moderateComment(bookId: "dune", id: "${id}", status: APPROVED) { status } }`;
  expect((await as(['write', 'sales'], approve)).codes).toEqual(['FORBIDDEN']);
  expect((await as(['moderate'], approve)).data.moderateComment).toEqual({ status: 'APPROVED' });
});
