const filed = (...names) => names.map((name) => ({ name, parent: 'Fiction' }));
const by = (...names) => names.map((name) => ({ name }));

export const books = [
  {
    id: 'hobbit',
    title: 'The Hobbit',
    description: 'A burglar wins treasure from a dragon.',
    isbn: '9780804429573',
    publisher: 'Allen & Unwin',
    publishedDate: '1937-09-21',
    rating: 4.3,
    reviewCount: 900,
    categories: filed('Fantasy', 'Adventure'),
    authors: by('J. R. R. Tolkien'),
  },
  {
    id: 'rings',
    title: 'The Lord of the Rings',
    description: 'A hobbit carries a ring to the fire.',
    publisher: 'Allen & Unwin',
    publishedDate: '1954-07-29',
    rating: 4.5,
    reviewCount: 400,
    categories: filed('Fantasy'),
    authors: by('J. R. R. Tolkien'),
  },
  {
    id: 'omens',
    title: 'Good Omens',
    description: 'An angel and a demon put off the end of the world.',
    publisher: 'Gollancz',
    publishedDate: '1990-05-10',
    rating: 4,
    reviewCount: 100,
    categories: filed('Fantasy', 'Humour'),
    authors: by('Terry Pratchett', 'Neil Gaiman'),
  },
  {
    id: 'solitude',
    title: 'One Hundred Years of Solitude',
    publishedDate: '1967-05-30',
    rating: 3,
    reviewCount: 0,
    authors: by('Gabriel García Márquez'),
  },
  { id: 'island', title: 'Treasure Island (Sea Tales, #1)', authors: by('Robert Louis Stevenson') },
  { id: 'cat', title: '吾輩は猫である', authors: by('夏目漱石') },
];
