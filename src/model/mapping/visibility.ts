import type { IndexSettings } from './index-options.ts';
import { allFields, isMappedGroup, type MappedGroup } from './mapped-fields.ts';

const within = (path: string, outer: string) => path === outer || path.startsWith(`${outer}.`);

/** The paths that no client may reach: those that the settings hide, and those that would give their values away. */
export function hiddenPaths(root: MappedGroup, { fields = {}, only }: IndexSettings): Set<string> {
  const marked = Object.keys(fields).filter((path) => fields[path]?.hidden);
  const isMarked = (path: string) => marked.some((outer) => within(path, outer));
  const unlisted = (path: string) =>
    Boolean(only && !only.some((listed) => within(path, listed) || within(listed, path)));
  const all = [...allFields(root)];
  const hidden = new Set(all.map(({ path }) => path).filter((path) => isMarked(path) || unlisted(path)));
  const secrets = [...hidden];
  for (const field of all) {
    if (isMappedGroup(field) || !(field.repeats || field.script)) continue;
    const sources = [...(field.repeats ?? []), ...secrets.filter((path) => field.script?.includes(path))];
    // To list a copy by its own name is to allow it, unless its source is hidden outright.
    if (sources.some(only?.includes(field.path) ? isMarked : (path) => hidden.has(path))) hidden.add(field.path);
  }
  return hidden;
}
