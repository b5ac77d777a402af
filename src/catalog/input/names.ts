export interface Author {
  name: string;
  firstName?: string;
  lastName?: string;
}

const suffix = /^(?:jr|sr|jnr|snr|ii|iii|iv|ph\.? ?d|m\.? ?d|esq)\.?$/i;
const particles = new Set(
  'al bin da das de del della den der des di dos du el ibn la las le los saint st st. ten ter van vom von zu'.split(
    ' ',
  ),
);

/** Whether this follows a name without being part of the last name: Jr., III, PhD. */
export function isNameSuffix(word: string): boolean {
  return suffix.test(word);
}

/** Whether this word opens a last name, as in Le Guin or van der Meer. */
export function isParticle(word: string): boolean {
  return particles.has(word.toLowerCase());
}

/** Finds the parts of a whole name. A single word is a last name, since that is where a catalog files Homer. */
export function splitName(name: string): Author {
  let plain = name;
  if (name.includes(',')) {
    const [lastName, firstName] = name
      .split(',')
      .map((part) => part.trim())
      .filter((part) => part && !isNameSuffix(part));
    if (lastName && firstName) return { name, firstName, lastName };
    plain = lastName ?? name;
  }
  const words = plain.split(/\s+/);
  while (words.length > 1 && isNameSuffix(words.at(-1) ?? '')) words.pop();
  let start = words.length - 1;
  // The first word is a particle only in lower case: "de Sade", but "Van Morrison".
  while (start > 0 && (start > 1 ? isParticle(words[start - 1] ?? '') : particles.has(words[0] ?? ''))) start--;
  const lastName = words.slice(start).join(' ');
  return start ? { name, firstName: words.slice(0, start).join(' '), lastName } : { name, lastName };
}
