// How often the right book comes first, for what readers type. Usage: tsx checks/ranking.ts DATA_FOLDER [SEED]
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { createGateway } from '../src/cli/gateway.ts';
import { createEngine } from '../src/index.ts';

const file = join(process.argv[2], 'books/goodbooks-10k.csv');
const url = process.env.ELASTICSEARCH_URL;
const prefix = `ranking-${process.pid}-`;
const queriesOfEach = 500;

let state = Number(process.argv[3] ?? 20_081);
function below(limit) {
  state = (state * 48_271) % 2_147_483_647;
  return state % limit;
}

const withoutSeries = (title) => title.replace(/(?<=\S)\s*\([^()]*\)\s*$/, '').trim();
const surname = (book) => book.authors.split(',')[0].trim().split(/\s+/).at(-1);

/** One letter of one word of four letters or more is dropped, added, changed or swapped with the next. */
function withTypo(title) {
  const words = [...title.matchAll(/[A-Za-z]{4,}/g)];
  if (words.length === 0) return undefined;
  const word = words[below(words.length)];
  const at = word.index + below(word[0].length - 1);
  const letter = 'abcdefghijklmnopqrstuvwxyz'[below(26)];
  const [here, next] = [title[at], title[at + 1]];
  const typed =
    title.slice(0, at) + [next, letter + here + next, letter + next, next + here][below(4)] + title.slice(at + 2);
  return typed.toLowerCase() === title.toLowerCase() ? undefined : typed;
}

const kinds = [
  { name: 'title', target: 0.99, search: (book) => ({ text: withoutSeries(book.title) }) },
  {
    name: 'title and surname',
    target: 0.99,
    search: (book) => ({ text: `${withoutSeries(book.title)} ${surname(book)}` }),
  },
  {
    name: 'title with a typo',
    target: 0.97,
    search: (book) => ({ text: withTypo(withoutSeries(book.title)), fuzziness: 'AUTO' }),
  },
];

function draw(books, kind) {
  const trials = [];
  while (trials.length < queriesOfEach) {
    const book = books[below(books.length)];
    const search = kind.search(book);
    if (search.text) trials.push({ search, title: withoutSeries(book.title) });
  }
  return trials;
}

async function firstTitles(gateway, trials) {
  const variables = Object.fromEntries(trials.map(({ search }, at) => [`s${at}`, search]));
  const names = Object.keys(variables);
  const query = `query (${names.map((name) => `$${name}: BookSearch`)}) {
    ${names.map((name) => `${name}: books(search: $${name}, first: 1) { nodes { title } }`).join(' ')} }`;
  const init = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, variables }),
  };
  const { data, errors } = await (await gateway.fetch('http://gateway/graphql', init)).json();
  if (errors) throw new Error(JSON.stringify(errors[0]));
  return names.map((name) => withoutSeries(data[name].nodes[0]?.title ?? ''));
}

const engine = createEngine({ url });
try {
  execFileSync(process.execPath, ['dist/cli/main.js', 'import', file, '--prefix', prefix], { stdio: 'pipe' });
  const gateway = await createGateway(engine, { prefix, logLevel: 'error', limits: { operationMilliseconds: 60_000 } });
  const books = parse(readFileSync(file), { columns: true });
  for (const kind of kinds) {
    const trials = draw(books, kind);
    const found = [];
    for (let start = 0; start < trials.length; start += 50)
      found.push(...(await firstTitles(gateway, trials.slice(start, start + 50))));
    const misses = trials.flatMap(({ search, title }, at) =>
      found[at].toLowerCase() === title.toLowerCase() ? [] : `  "${search.text}" gave "${found[at]}"`,
    );
    const share = 1 - misses.length / trials.length;
    console.log(`${kind.name}: ${(share * 100).toFixed(1)}% first, against a target of ${kind.target * 100}%`);
    if (share >= kind.target) continue;
    console.log(misses.join('\n'));
    process.exitCode = 1;
  }
} finally {
  await engine.request({
    method: 'DELETE',
    path: `/${prefix}catalog-1,${prefix}sales-1`,
    query: { ignore_unavailable: 'true' },
  });
  await engine.close();
}
