export type Json = Record<string, unknown>;

export function isObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The engine takes one value, null or arrays to any depth wherever a field stands. */
export function toList(value: unknown): unknown[] {
  if (value == null) return [];
  if (!Array.isArray(value)) return [value];
  return value.some((item) => item === null || Array.isArray(item)) ? value.flatMap(toList) : value;
}

/** The same text for equal values, whatever the order of their keys. */
export function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join(',')}]`;
  if (!isObject(value)) return typeof value === 'string' ? JSON.stringify(value) : String(value);
  const keys = Object.keys(value).filter((key) => value[key] != null);
  return `{${keys.sort().map((key) => `${key}:${canonical(value[key])}`)}}`;
}

/** FNV-1a in base 36: short and stable, and no defence against an attacker. */
export function digest(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36);
}
