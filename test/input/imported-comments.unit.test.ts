import { expect, it } from 'vitest';
import { checkComments } from '../../src/catalog/input/comment.ts';

const common = { user: 'ann', text: 'Good.', status: 'APPROVED', createdAt: '2020-01-02T03:04:05.000Z' };
const top = { id: 'a', level: 1, sequence: 2, position: '2', ...common };
const reply = { id: 'b', parentId: 'a', level: 2, sequence: 10, position: '2.10', ...common };

it('keeps whole threads, in any order, without unknown keys', () => {
  expect(checkComments([reply, { ...top, parentId: null, likes: 3 }])).toStrictEqual([reply, top]);
});

it('gives times in UTC', () => {
  expect(checkComments([{ ...top, createdAt: '2020-01-02T04:04:05+01:00' }])).toEqual([top]);
});

it.each([
  ['parentId', { parentId: 'gone' }],
  ['level', { level: 3 }],
  ['position', { position: '1.10' }],
  ['sequence', { sequence: 0 }],
  ['status', { status: 'fine' }],
  ['text', { text: ' ' }],
  ['createdAt', { createdAt: '2020-02-30T00:00:00Z' }],
])('names a bad %s', (key, change) => {
  expect(() => checkComments([top, { ...reply, ...change }])).toThrow(`\`comments[1].${key}\``);
});

it('refuses an id or a position that is used twice', () => {
  expect(() => checkComments([top, { ...top, sequence: 3, position: '3' }])).toThrow('`comments[0].id`');
  expect(() => checkComments([top, { ...top, id: 'c' }])).toThrow('`comments[1].sequence`');
});

it('refuses what is not a list, and a list past the limit', () => {
  expect(() => checkComments('nice')).toThrow('Give a list');
  expect(() => checkComments([top, reply], 1)).toThrow('the limit is 1');
});
