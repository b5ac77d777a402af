/** `count` items, each made from its number. */
export const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));

/** `count` pieces of a document, side by side. */
export const repeated = (count, make) => times(count, make).join(' ');

/** `inner`, wrapped `depth` times. */
export const wrapped = (depth, inner, wrap) => times(depth, (at) => at).reduce(wrap, inner);
