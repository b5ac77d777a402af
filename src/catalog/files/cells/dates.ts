import { isCalendarDay, isIsoDay } from '../../input/values.ts';
import { plainHeader } from '../columns.ts';
import type { DateOrder } from '../options.ts';

export interface DateReading {
  day: string;
  /** What had to be assumed. */
  doubt?: string;
}

let months: Map<string, number> | undefined;

function monthNumber(word: string): number | undefined {
  months ??= new Map(
    ['nl', 'pt', 'it', 'es', 'fr', 'de', 'en'].flatMap((locale) => {
      const format = new Intl.DateTimeFormat(locale, { month: 'long', timeZone: 'UTC' });
      return Array.from({ length: 12 }, (_, month) => plainHeader(format.format(Date.UTC(2000, month)))).flatMap(
        (name, month) => [name, name.slice(0, 3), name.slice(0, 4)].map((key) => [key, month + 1] as const),
      );
    }),
  );
  return months.get(plainHeader(word));
}

const timeOfDay = /(?:T|,? (?:at )?)\d{1,2}:\d\d.*$/;
const weekday = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
/** 01/02/2020: the one spelling whose meaning depends on the file. */
const numeric = /^(\d\d?)([/. -]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?$/;

function toDay(year = '', month: string | number = 1, day: string | number = 1): DateReading | undefined {
  let number = Number(year);
  if (year.length === 2) number += 2000 + number > new Date().getUTCFullYear() + 1 ? 1900 : 2000;
  if (!isCalendarDay(number, +month, +day)) return undefined;
  const text = `${String(number).padStart(4, '0')}-${String(month).padStart(2, '0')}-${String(day).padStart(2, '0')}`;
  return year.length === 2 ? { day: text, doubt: `has no century, and is read as ${text}` } : { day: text };
}

function fromSerial(serial: string): DateReading {
  const day = new Date(Date.UTC(1899, 11, 30 + Number(serial))).toISOString().slice(0, 10);
  return { day, doubt: `is taken for a spreadsheet's day number, and read as ${day}` };
}

function fromWords(text: string): DateReading | undefined {
  const words = text.replace(/(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de|the)\b/gi, ' ').match(/[\p{L}\p{M}]+|\d+/gu) ?? [];
  const numbers = words.filter((word) => /^\d/.test(word));
  const [name, ...others] = words.filter((word) => !/^\d/.test(word));
  const month = name && !others.length ? monthNumber(name) : undefined;
  if (!month || numbers.length > 2) return undefined;
  const [year, day] = numbers[0]?.length === 4 ? numbers : numbers.toReversed();
  return year?.length === 2 || year?.length === 4 ? toDay(year, month, day) : undefined;
}

// A lone number far in the future is a mistake or a day number, not a year.
const fromYear = (year = '') => (Number(year) > 2200 ? undefined : toDay(year.padStart(4, '0')));

const spellings: [RegExp, (parts: string[]) => DateReading | undefined][] = [
  [/^(\d{1,4})(?:[.,]0{1,2})?$/, ([year]) => fromYear(year)],
  [/^([12])[,.'’\s](\d{3})(?:[.,]0+)?$/, (parts) => fromYear(parts.join(''))],
  [/^[[(]?(?:ca?\.? ?|circa |© ?)?(\d{4})[?.]?[\])]?\.?$/i, ([year]) => fromYear(year)],
  [/^(\d{4})[-/.年] ?(\d\d?)(?:[-/.月] ?(?:(\d\d?)[.日]?)?)?$/, ([year, month, day]) => toDay(year, month, day)],
  [/^(\d{4})(\d\d)(\d\d)$/, ([year, month, day]) => toDay(year, month, day)],
  [/^(\d\d?)[-/.](\d{4})$/, ([month, year]) => toDay(year, month)],
  [/^([1-5]\d{4})(?:[.,]\d+)?$/, ([serial = '']) => fromSerial(serial)],
];

function withoutTime(text: string): string {
  return text
    .replace(/\s+/g, ' ')
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(timeOfDay, '')
    .replace(weekday, '');
}

function inOrder([, first, , second, third]: RegExpExecArray, order: DateOrder): DateReading | undefined {
  if (order === 'ymd') return third?.length === 2 ? toDay(first, second, third) : undefined;
  return order === 'dmy' ? toDay(third, second, first) : toDay(third, first, second);
}

/** What a date says about the order of day and month in its file. `dotted` is `either`, but for custom: 01.02.2020. */
export function orderShownBy(text: string): 'dmy' | 'mdy' | 'either' | 'dotted' | undefined {
  const match = /^\d{4}/.test(text) ? null : numeric.exec(withoutTime(text));
  if (!match) return undefined;
  const [dmy, mdy] = [inOrder(match, 'dmy'), inOrder(match, 'mdy')];
  if (dmy?.day === mdy?.day) return undefined;
  if (dmy && mdy) return match[2] === '.' ? 'dotted' : 'either';
  return dmy ? 'dmy' : 'mdy';
}

/** A day in one of the usual spellings. A year or a month alone stands for its first day. */
export function readDate(text: string, order: DateOrder | undefined): DateReading | undefined {
  if (isIsoDay(text)) return { day: text };
  const bare = withoutTime(text);
  for (const [pattern, read] of spellings) {
    const match = pattern.exec(bare);
    if (match) return read(match.slice(1));
  }
  const match = numeric.exec(bare);
  if (!match) return fromWords(bare);
  const shown = order ?? orderShownBy(text);
  return shown === 'either' ? undefined : inOrder(match, shown === undefined || shown === 'dotted' ? 'dmy' : shown);
}
