import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { openBookFile } from '../../src/catalog/files/index.ts';
import { limits, read, save, scratchPath } from './read-file.ts';

async function rejectsOf(content: string | Buffer): Promise<string | undefined> {
  const { file, rows } = await read(content);
  const path = scratchPath();
  const rejects = file.rejects(path);
  for (const row of rows) if ('problem' in row) rejects.add(row, row.problem);
  await rejects.close();
  return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
}

it('makes no file when nothing is rejected', async () => {
  expect(await rejectsOf('title\nEmma\n')).toBeUndefined();
});

it('writes a sheet that imports once it is mended, with no formula to run', async () => {
  const rejects = await rejectsOf(Buffer.from('Stock\nid;title;publisher\n1;Emma;\n2;;=Société\n', 'latin1'));
  expect(rejects).toBe(
    "\ufeffrejected_because;id;title;publisher\nLine 4: `title` is blank. Every book needs a title.;2;;'=Société\n",
  );
  const { books, file } = await read(String(rejects).replace(';;', ';Nana;'));
  expect(books).toMatchObject([{ id: '2', fields: { title: 'Nana', publisher: '=Société' } }]);
  expect(file.ignored).toEqual([]);
});

it('writes JSON records one to a line, and they import once mended', async () => {
  const rejects = await rejectsOf(JSON.stringify([{ title: 'Emma' }, { id: 'b', title: '' }], null, 2));
  expect(JSON.parse(String(rejects))).toMatchObject({ rejected_because: expect.stringContaining('Line 5'), id: 'b' });
  expect((await read(String(rejects).replace('""', '"Nana"'))).titles).toEqual(['Nana']);
});

it.each(['id,title\n1,\n', '{"id":1,"title":""}'])('gives one reason for %j rejected twice', async (content) => {
  const twice = await rejectsOf(String(await rejectsOf(content)));
  expect(twice?.match(/rejected_because|is blank/g)).toHaveLength(2);
});

it('never overwrites the file being read', async () => {
  const path = save('title\nEmma\n');
  const file = await openBookFile(path, { limits });
  expect(() => file.rejects(path)).toThrow('--rejects');
  await file.close();
});
