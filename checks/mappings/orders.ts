import { getNamedType } from 'graphql';
import { wordsOf } from './filters.ts';
import { compare, keysOf } from './stored.ts';
import { argumentNamed, chunks, fieldNamed, fieldsOf, leavesOf, pathOf, valuesOf } from './walk.ts';

const pageSize = 4;

const choicesOf = (input) => (input ? getNamedType(fieldNamed(input, 'field').type).getValues() : []);

/** Asks for many connections in few operations. Each is `{ args, selection }`, and gets its `page` or `error`. */
async function askEach({ ask }, root, requests) {
  const answers = [];
  for (const batch of chunks(requests, 40)) {
    const fields = batch.map(({ args, selection }, at) => `a${at}: ${root.name}(${args}) { ${selection} }`);
    const { data, errors } = await ask(`{ ${fields.join(' ')} }`);
    const errorAt = (key) => errors?.find(({ path = [key] }) => path[0] === key)?.message;
    answers.push(...batch.map((request, at) => ({ ...request, page: data?.[`a${at}`], error: errorAt(`a${at}`) })));
  }
  return answers;
}

/** Sorts by every field in both directions, and reads the first two pages and the last. */
export async function checkOrders(subject, root, { nodes }) {
  const leaves = new Map(leavesOf(fieldNamed(root, 'nodes')).map((leaf) => [leaf.path, leaf]));
  const selection = 'nodes { id } pageInfo { endCursor }';
  const choices = choicesOf(argumentNamed(root, 'orderBy')).map((choice) => ({
    name: choice.name,
    leaf: leaves.get(pathOf(choice)),
  }));
  const hasValues = ({ leaf }) => leaf && nodes.some((node) => valuesOf(node, leaf).length > 0);
  const orders = choices.filter(hasValues).flatMap(({ name, leaf }) =>
    [1, -1].map((sign) => {
      const inOrder = (one, other) =>
        one === undefined || other === undefined
          ? Number(one === undefined) - Number(other === undefined)
          : sign * compare(one, other);
      const keyOf = (node) => keysOf(subject.definitions.get(leaf.path), valuesOf(node, leaf)).sort(inOrder)[0];
      const keys = new Map(nodes.map((node) => [node.id, keyOf(node)]));
      const order = `orderBy: { field: ${name}, direction: ${sign > 0 ? 'ASC' : 'DESC'} }`;
      return { order, keys, sorted: [...keys.values()].sort(inOrder), selection };
    }),
  );
  const check = async (requests) => {
    const answers = await askEach(subject, root, requests);
    for (const { args, page, error, keys, expected } of answers)
      subject.report.expect(`${root.name}(${args})`, error ?? page.nodes.map(({ id }) => keys.get(id)), expected);
    return answers;
  };
  const paged = (order, args, ...range) => ({
    ...order,
    args: `${order.order}, ${args}`,
    expected: order.sorted.slice(...range),
  });
  const firsts = await check(orders.map((order) => paged(order, `first: ${pageSize}`, 0, pageSize)));
  await check(
    firsts
      .filter(({ page }) => page)
      .flatMap((order) => [
        paged(order, `first: ${pageSize}, after: "${order.page.pageInfo.endCursor}"`, pageSize, 2 * pageSize),
        paged(order, `last: ${pageSize}`, -pageSize),
      ]),
  );
  const empty = choices.filter((choice) => !hasValues(choice));
  await checkRuns(
    subject,
    root,
    chunks(empty, 10).map((some) => `orderBy: [${some.map(({ name }) => `{ field: ${name} }`)}]`),
  );
}

async function checkRuns(subject, root, calls, selection = 'nodes { id }') {
  const requests = calls.map((args) => ({ args: `${args}, first: 2`, selection }));
  for (const { args, error } of await askEach(subject, root, requests))
    subject.report.expect(`${root.name}(${args})`, error, undefined);
}

const decays = [
  [/^date/, 'origin: "2020-01-01", scale: "30d"'],
  [/^geo/, 'origin: "1,1", scale: "50km"'],
  [/./, 'origin: "1", scale: "10"'],
];

/** Searches every text field and in every mode, with highlights, and boosts by every field that offers a decay. */
export async function checkRanking(subject, root, { nodes }) {
  const boosts = choicesOf(fieldNamed(argumentNamed(root, 'boost'), 'decay')).map((choice) => {
    const [, decay] = decays.find(([pattern]) => pattern.test(subject.definitions.get(pathOf(choice)).type));
    return `{ decay: { field: ${choice.name}, ${decay} } }`;
  });
  await checkRuns(
    subject,
    root,
    chunks(boosts, 5).map((some) => `boost: [${some}]`),
  );

  const search = argumentNamed(root, 'search');
  if (!search) return;
  const highlights = fieldsOf(fieldNamed(fieldNamed(root, 'edges'), 'highlights'))
    .filter((field) => fieldNamed(field, 'html'))
    .map(({ name }) => `${name} { html }`);
  const marked = highlights.length > 0 ? `highlights { ${highlights.join(' ')} }` : '';
  const similar = fieldNamed(fieldNamed(root, 'nodes'), 'similar') ? 'similar { id }' : '';
  const modes = getNamedType(fieldNamed(search, 'mode').type).getValues();
  const calls = modes.map(({ name }) => `search: { text: "red shirt", mode: ${name} }`);
  await checkRuns(subject, root, calls, `didYouMean edges { score ${marked} node { id ${similar} } }`);

  const leaves = new Map(leavesOf(fieldNamed(root, 'nodes')).map((leaf) => [leaf.path, leaf]));
  const requests = [];
  for (const choice of choicesOf(fieldNamed(search, 'fields'))) {
    const leaf = leaves.get(pathOf(choice));
    // The same path comes again for each kind of children, whose values are not this document's.
    leaves.delete(pathOf(choice));
    const values = (node) => (leaf ? valuesOf(node, leaf) : []);
    const { text, words } = await wordsOf(subject, leaf ?? {}, nodes.flatMap(values));
    const holders = nodes.filter((node) => values(node).includes(text)).map(({ id }) => id);
    const where = `where: { id: { in: ${JSON.stringify(holders)} } }`;
    const args = `search: { text: ${JSON.stringify(words)}, fields: { field: ${choice.name} } }, ${where}`;
    if (holders.length > 0) requests.push({ args, selection: 'totalCount', holders });
  }
  for (const { args, page, error, holders } of await askEach(subject, root, requests))
    subject.report.expect(`${root.name}(${args})`, error ?? page.totalCount, holders.length);
}
