// Word processors turn hyphens into dashes, and spaces into no-break ones.
const separators = /[\s\u2010-\u2015\u2212-]/g;

function checkDigit13(digits: string): number {
  let sum = 0;
  for (let i = 0; i < 12; i++) sum += (digits.charCodeAt(i) - 48) * (i % 2 ? 3 : 1);
  return (10 - (sum % 10)) % 10;
}

function checkDigit10(digits: string): string {
  let sum = 0;
  for (let i = 0; i < 9; i++) sum += (digits.charCodeAt(i) - 48) * (i + 1);
  return sum % 11 === 10 ? 'X' : String(sum % 11);
}

/** The 13 digits of an ISBN-10 or ISBN-13, with or without hyphens and spaces; undefined if it is not one. */
export function toIsbn13(text: string): string | undefined {
  const digits = text.replace(separators, '');
  if (/^97[89]\d{10}$/.test(digits)) return checkDigit13(digits) === Number(digits[12]) ? digits : undefined;
  if (!/^\d{9}[\dX]$/i.test(digits) || checkDigit10(digits) !== digits[9]?.toUpperCase()) return undefined;
  const stem = `978${digits.slice(0, 9)}`;
  return stem + checkDigit13(stem);
}
