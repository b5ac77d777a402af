import { DateTime, type DateTimeUnit, Info, type Zone } from 'luxon';
import { badInput, quote } from '../../model/errors.ts';

const units: Record<string, DateTimeUnit> = {
  y: 'year',
  M: 'month',
  w: 'week',
  d: 'day',
  h: 'hour',
  H: 'hour',
  m: 'minute',
  s: 'second',
};

const day = String.raw`\d{4}-\d\d-\d\d`;
const time = String.raw`T\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(?:Z|[+-]\d\d(?::?\d\d)?)?`;
const math = String.raw`(?:[+-]\d{1,9}[yMwdhHms]|/[yMwdhHms]){0,16}`;
const expression = new RegExp(String.raw`^(?:now(${math})|(${day})(${time})?(?:\|\|(${math}))?)$`);

/** The first and the last nanosecond that an expression stands for. */
export interface Span {
  first: bigint;
  last: bigint;
}

export const nanosPerMilli = 1_000_000n;

/** A time zone, and its name as the engine spells it. */
export function parseZone(name: string | null | undefined): { zone: Zone; name: string } {
  const offset = /^[+-](0\d|1[0-7]):[0-5]\d$/.test(name ?? '');
  if (name == null || name === 'Z' || offset) {
    return { zone: Info.normalizeZone(offset ? `UTC${name}` : 'UTC'), name: offset ? (name as string) : 'UTC' };
  }
  try {
    const spelled = new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone;
    return { zone: Info.normalizeZone(spelled), name: spelled };
  } catch {
    throw badInput(`${quote(name)} is not a time zone. Give a name such as Europe/Paris, or an offset such as +01:00.`);
  }
}

/** Where a midnight comes twice, the day starts at the first. */
function startOf(instant: DateTime, unit: DateTimeUnit): DateTime {
  const start = instant.startOf(unit);
  if (!start.isValid || start.zone.isUniversal || /^(hour|minute|second)$/.test(unit)) return start;
  return DateTime.min(start, ...start.getPossibleOffsets()) ?? start;
}

/** Where the next unit starts. A change of the clocks can make one longer or shorter. */
export function endOf(start: DateTime, unit: DateTimeUnit): DateTime {
  for (let count = 1; ; count++) {
    const next = startOf(start.plus({ [unit]: count }), unit);
    if (!next.isValid || next > start) return next;
  }
}

/**
 * Resolves a day, an instant or date math. The gateway does this itself so that
 * a field's own format does not matter, and `now` can stand still between pages.
 */
export function resolveDate(text: string, zone: Zone | string, now: () => number): Span {
  const [, nowMath, date, clock, dateMath] = expression.exec(text) ?? [];
  let instant =
    nowMath !== undefined ? DateTime.fromMillis(now(), { zone }) : DateTime.fromISO(`${date}${clock ?? ''}`, { zone });
  let unit: DateTimeUnit | undefined = date && !clock ? 'day' : undefined;
  if (unit) instant = startOf(instant, unit);
  for (const [, sign, amount, letter] of (nowMath ?? dateMath ?? '').matchAll(/([+/-])(\d*)(\w)/g)) {
    const step = units[letter as string] as DateTimeUnit;
    instant = sign === '/' ? startOf(instant, step) : instant.plus({ [step]: Number(`${sign}${amount}`) });
    if (sign === '/') unit = step;
  }
  if (!instant.isValid || instant.year < 0 || instant.year > 9999) {
    throw badInput(
      `${quote(text)} is not a date. Give a day (2015-02-07), an instant (2015-02-07T09:30:00Z) ` +
        'or date math (now-1M/d), in the years 0000 to 9999.',
    );
  }
  const start = BigInt(instant.toMillis()) * nanosPerMilli;
  if (unit) {
    const end = +startOf(instant, unit) === +instant ? endOf(instant, unit) : instant.plus({ [unit]: 1 });
    return { first: start, last: BigInt(end.toMillis()) * nanosPerMilli - 1n };
  }
  const exact = start + BigInt((/\.\d{3}(\d+)/.exec(clock ?? '')?.[1] ?? '').padEnd(6, '0'));
  return { first: exact, last: exact };
}
