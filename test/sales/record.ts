/** Records sales through the API, with the ids s0, s1 and so on. */
export function recordSales(gateway, sales) {
  const mutation = 'mutation ($input: SaleInput!) { recordSale(input: $input) { id } }';
  return Promise.all(sales.map((sale, at) => gateway.admin(mutation, { input: { id: `s${at}`, ...sale } })));
}
