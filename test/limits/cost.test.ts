import { expect, it } from 'vitest';
import { useShelf } from '../filters/shelf.ts';

const shelf = useShelf([{ id: 'a', title: 'Sea', language: 'en' }], {
  limits: { documentsPerOperation: 30, bucketsPerOperation: 12 },
});

const facet = 'facets { language { buckets { value } } }';
const ticking = (count) => Array.from({ length: count }, (_, at) => `l${at}`);

it.each([
  ['a page size', 'query ($it: Int) { books(first: $it) { nodes { id } } }', 30, 31],
  ['an inner size', 'query ($it: Int) { books(first: 5) { nodes { authors(first: $it) { nodes { id } } } } }', 5, 6],
  [
    'a facet size',
    'query ($it: Int) { books { facets { language { buckets(first: $it) { value } } a: language { buckets(first: 1) { value } } } } }',
    11,
    12,
  ],
  ['ticks', `query ($it: [String!]) { books(refine: { language: { in: $it } }) { ${facet} } }`, ticking(2), ticking(3)],
])('counts the cost anew each time where a variable gives %s', async (_, query, within, past) => {
  for (let round = 0; round < 2; round++) {
    expect((await shelf.gateway.request(query, { it: within })).codes).toEqual([]);
    expect((await shelf.gateway.request(query, { it: past })).errors[0].message).toContain(
      'this operation can ask for',
    );
  }
});

it('refuses an operation without variables each time that it is sent', async () => {
  for (let round = 0; round < 2; round++)
    expect((await shelf.gateway.request('{ books(first: 31) { nodes { id } } }')).codes).toEqual(['LIMIT_EXCEEDED']);
});
