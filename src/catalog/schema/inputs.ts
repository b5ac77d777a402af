import type { Builder } from '../../assembly.ts';
import type { AccessInput, AuthorInput, BookInput, BookPatch, CategoryInput } from '../input/book.ts';
import type { SaleInput } from '../store/sales.ts';

type Fields = PothosSchemaTypes.InputFieldBuilder<Builder['$inferSchemaTypes'], 'InputObject'>;

type InputRef<Shape> = PothosSchemaTypes.InputObjectRef<Builder['$inferSchemaTypes'], Shape>;

export interface CatalogInputs {
  book: InputRef<BookInput>;
  patch: InputRef<BookPatch>;
  sale: InputRef<SaleInput>;
}

export function addInputs(builder: Builder): CatalogInputs {
  const category = builder.inputRef<CategoryInput>('CategoryInput').implement({
    description: 'A subject or genre.',
    fields: (t) => ({
      name: t.string({ required: true, description: 'Its name.' }),
      parent: t.string({ description: 'The broader category, where there is one.' }),
    }),
  });

  const author = builder.inputRef<AuthorInput>('AuthorInput').implement({
    description: 'A whole name, or its parts.',
    fields: (t) => ({
      name: t.string({ description: 'The whole name. Made from the parts unless given.' }),
      firstName: t.string({ description: 'The given names.' }),
      lastName: t.string({ description: 'The family name.' }),
    }),
  });

  const access = builder.inputRef<AccessInput>('AccessInput').implement({
    description: 'Who may see a book. Entries are `user:ID` or `group:NAME`.',
    fields: (t) => ({
      allow: t.stringList({ description: 'Only these may. Empty means everyone.' }),
      deny: t.stringList({ description: 'These may not, whatever `allow` says.' }),
    }),
  });

  const optionalFields = (t: Fields) => ({
    description: t.string({ description: 'What the book is about.' }),
    publisher: t.string({ description: 'Who published it.' }),
    publishedDate: t.field({ type: builder.sharedTypes().scalar('Date'), description: 'When it was published.' }),
    language: t.string({ description: 'Its language.' }),
    rating: t.float({ description: "Readers' mean rating, from 0 to 5." }),
    reviewCount: t.int({ description: 'How many readers rated it.' }),
    categories: t.field({ type: [category], description: 'All its categories.' }),
    authors: t.field({ type: [author], description: 'All its authors, in the order of the title page.' }),
    access: t.field({ type: access, description: 'Who may see it. The stored lists stay unless this is given.' }),
  });

  const book = builder.inputRef<BookInput>('BookInput').implement({
    description: 'A whole book.',
    fields: (t) => ({
      id: t.id({
        description: 'Unless given: the ISBN-13 without hyphens, else a hash of the folded title, authors and year.',
      }),
      isbn: t.string({ description: 'An ISBN-10 or ISBN-13, with or without hyphens.' }),
      title: t.string({ required: true, description: 'The title.' }),
      ...optionalFields(t),
    }),
  });

  const patch = builder.inputRef<BookPatch>('BookPatch').implement({
    description: 'Changes to a book. An absent key leaves the field alone; null clears it.',
    fields: (t) => ({ title: t.string({ description: 'The title. It cannot be cleared.' }), ...optionalFields(t) }),
  });

  const sale = builder.inputRef<SaleInput>('SaleInput').implement({
    description: 'One book sold.',
    fields: (t) => ({
      id: t.id({ description: 'Random unless given. A sale that has it already is replaced, so a retry is safe.' }),
      bookId: t.id({ required: true, description: 'The id of the book.' }),
      customerId: t.string({ description: 'Who bought it.' }),
      price: t.float({ required: true, description: 'What was paid.' }),
      time: t.field({
        type: builder.sharedTypes().scalar('DateTime'),
        description: 'When it was sold. Now unless given.',
      }),
      location: t.field({ type: builder.sharedTypes().geoPointInput(), description: 'Where it was sold.' }),
    }),
  });

  return { book, patch, sale };
}
