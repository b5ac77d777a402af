import { getNamedType } from 'graphql';

export const toList = (value) => [value].flat(Number.POSITIVE_INFINITY).filter((item) => item != null);

export const fieldsOf = (field) => Object.values(getNamedType(field?.type)?.getFields?.() ?? {});

export const fieldNamed = (field, name) => fieldsOf(field).find((inner) => inner.name === name);

export const argumentNamed = (field, name) => field.args.find((argument) => argument.name === name);

/** A description gives the path of its field in the index. */
export const pathOf = ({ description }) => /^The \w+ field `(.*)` in the index/.exec(description)?.[1];

const stepKinds = {
  'The object': 'object',
  'The nested documents': 'list',
  'Its children': 'list',
  'Its parent': 'parent',
};

/**
 * Every field of the index below an output, filter or facet type: its path, and the steps that lead to it.
 * It crosses at most `joins` joins.
 */
export function leavesOf(owner, joins = 0, steps = []) {
  return fieldsOf(owner).flatMap((field) => {
    const { name, description } = field;
    if (pathOf(field) !== undefined) return [{ field, name, path: pathOf(field), steps }];
    const [, kind] = Object.entries(stepKinds).find(([start]) => description.startsWith(start)) ?? [];
    const left = joins - Number(description.startsWith('Its '));
    if (!kind || left < 0) return [];
    const inner = getNamedType(field.type).name.endsWith('ListFilter') ? fieldNamed(field, 'some') : field;
    return leavesOf(inner, left, [...steps, { name, kind }]);
  });
}

export const selectionOf = ({ steps, name }, inner = '') =>
  steps.reduceRight((rest, step) => `${step.name} { ${rest} }`, `${name} ${inner}`);

/** One selection of many leaves, which names each object once. */
export function selectionOfAll(leaves, innerOf, depth = 0) {
  const names = new Set(leaves.flatMap(({ steps }) => steps[depth]?.name ?? []));
  const under = (name) => leaves.filter(({ steps }) => steps[depth]?.name === name);
  return [
    ...under(undefined).map((leaf) => `${leaf.name} ${innerOf(leaf)}`),
    ...[...names].map((name) => `${name} { ${selectionOfAll(under(name), innerOf, depth + 1)} }`),
  ].join(' ');
}

export const below = (nodes, { name }) => nodes.flatMap((node) => toList(node[name]));

/** All that a result holds for a leaf. */
export const valuesOf = (node, leaf) => below(leaf.steps.reduce(below, [node]), leaf);

export const chunks = (items, size) =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
