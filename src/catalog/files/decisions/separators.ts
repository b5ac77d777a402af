import { show } from '../../input/values.ts';
import { commaShape, splitAtConjunctions } from '../cells/authors.ts';
import { embeddedList, splitList } from '../cells/lists.ts';
import { BookFileError } from '../errors.ts';
import { type BookFileOptions, type NameOrder, namedCharacter } from '../options.ts';
import { type Question, Tally } from './question.ts';

/** No name holds one of these, so they need no weighing. */
export const sureSeparators = [';', '|', '\n'];

/** The separators that a flag names. A word needs spaces around it, or "and" would split Sandburg. */
export function givenSeparators(flag: string | undefined): string[] | undefined {
  if (flag === undefined) return undefined;
  const separator = namedCharacter(flag);
  if (!separator || separator === 'none') return [];
  return [/^\p{L}+$/u.test(separator) ? ` ${separator} ` : separator];
}

function separatedBy(what: string, separators: string[], flag: string): string[] {
  return separators.length ? [`${what} are separated by ${separators.map(show).join(' or ')} (${flag}).`] : [];
}

export function categoryQuestion({ categorySeparator }: BookFileOptions): Question {
  const tally = new Tally();
  const candidates = [...sureSeparators, ','];
  return {
    fields: categorySeparator === undefined ? ['categories'] : [],
    tally,
    observe(text, line) {
      if (embeddedList(text)) return;
      for (const separator of candidates) if (text.includes(separator)) tally.add(separator, text, line);
    },
    settled: () => tally.count(...sureSeparators) >= 100,
    answer(style) {
      if (tally.empty) return [];
      const seen = sureSeparators.filter((separator) => tally.count(separator));
      // Beside semicolons, a comma is part of a name: "Body, Mind & Spirit; Travel".
      if (!seen.length) style.categorySeparators = candidates;
      return separatedBy('Categories', seen.length ? seen : [','], '--category-separator');
    },
  };
}

/** Whether commas stand inside names or between them, where no flag says. */
function weighCommas(tally: Tally): NameOrder {
  const separated = tally.count(...sureSeparators, '/', 'and');
  const list = tally.count('list');
  let inverted = tally.count('inverted');
  // Unclear cells side with the clear ones, unless most names in the file have no comma at all.
  const mostlyCommas = tally.count('inverted', 'either') >= tally.count('plain');
  if (mostlyCommas && (inverted > list || tally.count('beside'))) inverted += tally.count('either');
  if (separated > list && inverted >= list && inverted) return 'last-first';
  if (inverted > list * 3) return 'last-first';
  if (list > inverted * 3) return 'first-last';
  throw new BookFileError(
    `The authors ${tally.example('either', 'inverted')} can be one person or several` +
      (list ? `, since the file also has ${tally.example('list')}. ` : '. ') +
      'Say which with --name-order last-first (one person) or --author-separator "," (several).',
  );
}

export function authorQuestion({ authorSeparator, nameOrder }: BookFileOptions): Question {
  const tally = new Tally();
  const given = givenSeparators(authorSeparator);
  const candidates = [...sureSeparators, '/'];

  function decideOrder(): NameOrder {
    if (nameOrder) return nameOrder;
    if (!tally.count('inverted', 'list', 'either') || given?.includes(',')) return 'first-last';
    if (!given) return weighCommas(tally);
    return tally.count('inverted', 'either') >= tally.count('list') ? 'last-first' : 'first-last';
  }

  return {
    fields: given && (nameOrder || given.includes(',')) ? [] : ['authors'],
    tally,
    observe(text, line) {
      if (embeddedList(text)) return;
      for (const separator of sureSeparators) if (text.includes(separator)) tally.add(separator, text, line);
      // Between whole names only: AC/DC is one author.
      if (text.includes('/') && text.split('/').every((name) => /\S\s+\S/.test(name))) tally.add('/', text, line);
      const listed = splitList(text, given?.filter((separator) => separator !== ',') ?? candidates);
      const names = given ? listed : listed.flatMap(splitAtConjunctions);
      if (names.length > listed.length) tally.add('and', text, line);
      for (const name of names) {
        const shape = commaShape(name);
        tally.add(shape ?? (name.includes(' ') ? 'plain' : undefined), name, line);
        if (shape && listed.length > 1) tally.add('beside', name, line);
      }
    },
    answer(style) {
      if (tally.empty) return [];
      const order = decideOrder();
      const commas = tally.count('inverted', 'list', 'either') > 0;
      style.authors.order = order;
      const sentences =
        commas && !nameOrder
          ? [`Names are written ${order === 'last-first' ? '"Last, First"' : '"First Last"'} (--name-order).`]
          : [];
      if (given) return sentences;

      // A rare "and" or slash in a file that has another way to list authors is part of a name.
      const lists = tally.count(...candidates, 'and') + (order === 'first-last' ? tally.count('list') : 0);
      const common = (kind: string) => tally.count(kind) > 0 && tally.count(kind) * 10 >= lists;
      const slash = common('/') ? ['/'] : [];
      // With "Last, First" and no other separator, four parts are two people.
      const comma = commas && (order === 'first-last' || !lists) ? [','] : [];
      style.authors = {
        separators: [...sureSeparators, ...slash, ...comma],
        conjunctions: common('and'),
        order,
        guessed: commas && !nameOrder,
      };
      const seen = [
        ...sureSeparators.filter((separator) => tally.count(separator)),
        ...slash,
        ...(order === 'first-last' ? comma : []),
        ...(common('and') ? ['and', '&'] : []),
      ];
      return [...separatedBy('Authors', seen, '--author-separator'), ...sentences];
    },
  };
}
