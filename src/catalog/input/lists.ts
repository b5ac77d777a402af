import { type Author, splitName } from './names.ts';
import { badInput, checkList, checkText, isRecord, overLimit, show } from './values.ts';

export interface Category {
  name: string;
  parent?: string;
}

export interface Access {
  allow: string[];
  deny: string[];
}

const accessEntries = 1_000;

function checkAuthor(value: unknown, field: string): Author {
  if (!isRecord(value)) throw badInput(field, `is ${show(value)}. Give an object with a \`name\`.`);
  const name = checkText(value.name, `${field}.name`);
  const firstName = checkText(value.firstName, `${field}.firstName`);
  const lastName = checkText(value.lastName, `${field}.lastName`);
  if (name && !firstName && !lastName) return splitName(name);
  const whole = name ?? checkText(`${firstName ?? ''} ${lastName ?? ''}`, `${field}.name`);
  if (!whole) throw badInput(field, 'has no name. Give `name`, or `firstName` and `lastName`.');
  const author: Author = { name: whole };
  if (firstName) author.firstName = firstName;
  if (lastName) author.lastName = lastName;
  return author;
}

function checkCategory(value: unknown, field: string): Category {
  if (!isRecord(value)) throw badInput(field, `is ${show(value)}. Give an object with a \`name\`.`);
  const name = checkText(value.name, `${field}.name`);
  if (!name) throw badInput(`${field}.name`, 'is blank. Name the category, or leave it out.');
  const parent = checkText(value.parent, `${field}.parent`);
  return parent ? { name, parent } : { name };
}

// These lists are short, so comparing neighbours beats building keys for a set.
function withoutRepeats<T>(entries: T[], same: (a: T, b: T) => boolean): T[] {
  if (entries.length < 2) return entries;
  return entries.filter((entry, index) => entries.findIndex((other) => same(entry, other)) === index);
}

export function checkAuthors(value: unknown, limit: number): Author[] {
  return withoutRepeats(
    checkList(value, 'authors', limit).map((entry, index) => checkAuthor(entry, `authors[${index}]`)),
    (a, b) => a.name === b.name && a.firstName === b.firstName && a.lastName === b.lastName,
  );
}

export function checkCategories(value: unknown, limit: number): Category[] {
  return withoutRepeats(
    checkList(value, 'categories', limit).map((entry, index) => checkCategory(entry, `categories[${index}]`)),
    (a, b) => a.name === b.name && a.parent === b.parent,
  );
}

function checkPrincipals(value: unknown, field: string): string[] {
  const entries = checkList(value, field, accessEntries).map((entry, index) => {
    const text = checkText(entry, `${field}[${index}]`);
    // "group: staff" would match nobody, and in `deny` that shows the book to those it should hide from.
    if (text && /^(?:user|group):\S/.test(text)) return text;
    throw badInput(`${field}[${index}]`, `is ${show(entry)}. Write \`user:ID\` or \`group:NAME\`.`);
  });
  return [...new Set(entries)];
}

export function checkAccess(value: unknown): Access | undefined {
  if (value == null) return undefined;
  // A misspelt key in a file would otherwise make the book public.
  if (!isRecord(value) || Object.keys(value).some((key) => key !== 'allow' && key !== 'deny')) {
    throw badInput('access', `is ${show(value)}. Give an object with the lists \`allow\` and \`deny\`.`);
  }
  const allow = checkPrincipals(value.allow, 'access.allow');
  const deny = checkPrincipals(value.deny, 'access.deny');
  const size = allow.length + deny.length;
  if (size > accessEntries) throw overLimit('access', size, 'entries', accessEntries);
  return { allow, deny };
}
