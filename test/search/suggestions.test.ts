import { describe, expect, it } from 'vitest';
import { useShelf } from '../filters/shelf.ts';
import { books } from './books.ts';

const tale = 'Seven sailors cross frozen straits seeking amber beneath northern lights during endless polar winter';
const voyage = (id, description) => ({ id, title: 'Voyage', description });
const shelf = useShelf([
  ...books,
  voyage('voyage', tale),
  ...['copy1', 'copy2', 'copy3'].map((id) => voyage(id, tale.replace('Seven', id))),
  ...['loose1', 'loose2', 'loose3', 'loose4'].map((id) => voyage(id, 'Sailors')),
  { ...voyage('hidden', `${tale} zeppelin`), access: { allow: ['group:staff'] } },
]);

describe('didYouMean', () => {
  const respelled = async (args) => (await shelf.books(args, 'didYouMean')).didYouMean;

  it.each([
    [{ text: 'hobit' }, 'hobbit'],
    [{ text: 'The Hobit tolkein', mode: 'ALL_WORDS' }, 'The hobbit tolkien'],
    [{ text: 'lord of the rnigs', mode: 'PHRASE' }, 'lord of the rings'],
    [{ text: 'hobit tolk', mode: 'AS_YOU_TYPE' }, 'hobbit tolk'],
    [{ text: 'title:hobit AND rating:>4', mode: 'LUCENE' }, 'title:hobbit AND rating:>4'],
    [{ text: 'dargon + tolk*', mode: 'SIMPLE' }, 'dragon + tolk*'],
    [{ text: '📚 García Márqez' }, '📚 García marquez'],
    [{ text: 'humuor' }, 'humour'],
  ])('respells %j as a text that has hits', async (search, text) => {
    expect(await respelled({ search })).toBe(text);
    expect(await shelf.found({ search: { ...search, text } })).not.toEqual([]);
  });

  it.each([
    ['without a search', {}],
    ['for blank text', { search: { text: '' } }],
    ['for text that is spelled right', { search: { text: 'hobbit' } }],
    ['where no word is near', { search: { text: 'xqzzyw' } }],
    ['where the respelling has no hits', { search: { text: 'hobit gaiman', mode: 'ALL_WORDS' } }],
    ['where the filter leaves it no hits', { search: { text: 'hobit' }, where: { rating: { lt: 4 } } }],
    ['where the choices leave it no hits', { search: { text: 'hobit' }, refine: { publisher: { eq: 'Gollancz' } } }],
    ['where only a hidden book has the word', { search: { text: 'zepelin' } }],
  ])('is null %s', async (_, args) => {
    expect(await respelled(args)).toBeNull();
  });
});

describe('similar', () => {
  const query = `query ($id: ID!, $first: Int, $share: String) {
    book(id: $id) { similar(first: $first, minimumShouldMatch: $share) { id } }
  }`;
  const similar = async (variables) => (await shelf.gateway.data(query, variables)).book.similar.map(({ id }) => id);

  it('puts the closest book first, and leaves out the book itself', async () => {
    const ids = await similar({ id: 'hobbit' });
    expect(ids[0]).toBe('rings');
    expect(ids).not.toContain('hobbit');
    expect(await similar({ id: 'hobbit', first: 1 })).toEqual(['rings']);
  });

  it('finds near duplicates on every shard, and no book that shares a word or two', async () => {
    expect((await similar({ id: 'voyage', share: '90%' })).sort()).toEqual(['copy1', 'copy2', 'copy3']);
    expect(await similar({ id: 'voyage', share: '100%' })).toEqual([]);
  });

  it('is empty for a book like no other', async () => {
    expect(await similar({ id: 'cat' })).toEqual([]);
  });

  it('takes one round trip for a whole page of books', async () => {
    const { roundTrips } = await shelf.gateway.traced('{ books { nodes { similar(first: 2) { title } } } }');
    expect(roundTrips).toHaveLength(2);
  });

  it.each([
    [{ first: -1 }, 'BAD_USER_INPUT'],
    [{ first: 101 }, 'LIMIT_EXCEEDED'],
    [{ share: 'most' }, 'BAD_USER_INPUT'],
  ])('refuses %j, and leaves the book', async (variables, code) => {
    const { data, codes } = await shelf.gateway.request(query, { id: 'hobbit', ...variables });
    expect({ data, codes }).toEqual({ data: { book: { similar: null } }, codes: [code] });
  });
});
