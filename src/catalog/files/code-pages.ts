import { analyse } from 'chardet';
import iconv from 'iconv-lite';

// chardet knows neither the Mac's nor the DOS code page, and on a few words its choice among Latin ones is a toss-up.
const latinPages = ['windows-1252', 'windows-1250', 'macintosh', 'cp850', 'windows-1254', 'iso-8859-2'];

const windowsTwins: Record<string, string> = {
  'iso-8859-1': 'windows-1252',
  'iso-8859-2': 'windows-1250',
  'iso-8859-9': 'windows-1254',
};

/** What the wrong code page makes of words, and how much each sign of it weighs. */
const oddities: [RegExp, number][] = [
  [/[^\p{ASCII}\p{L}‘’‚“”„«»–—…€£©®™°·•¿¡№\u00a0\u3000-\u303f\uff01-\uff5e・]/gu, 3],
  [/[ƒˆªºµ]/gu, 2],
  // Czech and Croatian in a Western code page, where every byte is still a letter.
  [/[øè]í|ì\p{L}|iæ(?!\p{L})|[šž]\p{L}*[øèìùæ]|[øèìùæ]\p{L}*[šž]/gu, 2],
  [/\p{L}[‘‚“„«€£©®™°·•¿¡]\p{L}|\p{L}[‚„¿¡£]|[£©®™°]\p{L}/gu, 3],
  [/\p{L}[”»–—…\u00a0]\p{L}/gu, 1],
  [/\p{Ll}(?!\p{ASCII})\p{Lu}|\p{L}(?!\p{ASCII})\p{Lu}\p{Ll}/gu, 3],
];

function oddness(text: string): number {
  return oddities.reduce((sum, [pattern, weight]) => sum + weight * (text.match(pattern)?.length ?? 0), 0);
}

/** The likeliest legacy encoding of these bytes. */
export function guessCodePage(sample: Buffer): string {
  const text = sample.toString('latin1');
  const count = (pattern: RegExp) => text.match(pattern)?.join('').length ?? 0;
  // Latin scripts scatter their accents; the others fill whole words with high bytes.
  const latin = count(/[\x80-\xff]{4,}/g) * 3 < count(/[\x80-\xff]/g);
  const words = latin ? sample : Buffer.from(text.match(/(?:[\x80-\xff][@-~]?)+/g)?.join(' ') ?? '', 'latin1');
  const guesses = analyse(words)
    .map(({ name, confidence }) => ({ name: windowsTwins[name.toLowerCase()] ?? name.toLowerCase(), confidence }))
    .filter(({ name }) => iconv.encodingExists(name) && !name.startsWith('utf'));
  const plausible = (page: string) => oddness(iconv.decode(words, page)) * 4 < words.length;
  // On a short sample chardet may not offer the multi-byte encodings at all.
  const scripts = [...guesses.map(({ name }) => name), 'shift_jis', 'gb18030'];
  const foreign = latin ? undefined : scripts.find((name) => !latinPages.includes(name) && plausible(name));
  if (foreign) return foreign;

  const confidence = (page: string) => guesses.find(({ name }) => name === page)?.confidence ?? 0;
  const favourite = latinPages.find((page) => confidence(page) > confidence('windows-1252') + 10);
  const ranked = (favourite ? [favourite, ...latinPages] : latinPages)
    .map((page) => ({ page, odd: oddness(iconv.decode(sample, page)) }))
    .sort((a, b) => a.odd - b.odd);
  return ranked[0]?.page ?? 'windows-1252';
}
