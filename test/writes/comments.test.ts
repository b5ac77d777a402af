import { afterAll, beforeAll, expect, test } from 'vitest';
import { onEngine, startGateway, tokenFor } from '../support/gateway.ts';
import { mutations, numbered } from './stored.ts';

let gateway;
const tokens = {};
beforeAll(async () => {
  gateway = await startGateway({ limits: { commentsPerBook: 14 } });
  await onEngine('PUT', `/${gateway.prefix}catalog/_settings`, { refresh_interval: -1 });
  await gateway.saveBooks(['thread', 'moderated', 'other'].map((id) => ({ id, title: id })));
  tokens.ann = await tokenFor('ann');
  tokens.bob = await tokenFor('bob');
  tokens.moderator = await tokenFor('moderator', { scopes: ['moderate'] });
});
afterAll(() => gateway.close());

const as = (user, mutation, variables) => gateway.request(mutation, variables, { token: tokens[user] });
const add = async (bookId, text, parent?) =>
  (await gateway.data(mutations.comment, { bookId, text, parentId: parent?.id }, { token: tokens.ann })).addComment;
const seenBy = async (user, id) =>
  (await as(user, 'query ($id: ID!) { book(id: $id) { comments { position } } }', { id })).data.book.comments.map(
    ({ position }) => position,
  );

test('numbers a thread, reads 2.10 after 2.9, and stops at the limit of one book', async () => {
  const first = await add('thread', 'First');
  expect(first).toMatchObject({ parentId: null, level: 1, sequence: 1, position: '1', user: 'ann', status: 'PENDING' });
  const second = await add('thread', 'Second');
  const replies = [];
  for (let at = 0; at < 10; at++) replies.push(await add('thread', 'Reply', second));
  expect(await add('thread', 'Deep', replies[9])).toMatchObject({
    parentId: replies[9].id,
    level: 3,
    sequence: 1,
    position: '2.10.1',
  });
  await add('thread', 'Late', first);
  expect(await seenBy('ann', 'thread')).toEqual(['1', '1.1', '2', ...numbered(10, (at) => `2.${at + 1}`), '2.10.1']);
  expect((await as('ann', mutations.comment, { bookId: 'thread', text: 'One too many' })).codes).toEqual([
    'LIMIT_EXCEEDED',
  ]);
});

test('shows a comment to others only while it is approved', async () => {
  const { id } = await add('moderated', 'Is this allowed?');
  const readers = async () => {
    const users = ['nobody', 'ann', 'bob', 'moderator'];
    const seen = await Promise.all(users.map((user) => seenBy(user, 'moderated')));
    return users.filter((_, at) => seen[at].length > 0);
  };
  const moderate = (user, status) => as(user, mutations.moderate, { bookId: 'moderated', id, status });
  expect(await readers()).toEqual(['ann', 'moderator']);
  expect((await as('bob', mutations.comment, { bookId: 'moderated', parentId: id, text: 'Hm' })).codes).toEqual([
    'NOT_FOUND',
  ]);
  expect((await moderate('ann', 'APPROVED')).codes).toEqual(['FORBIDDEN']);
  expect((await moderate('moderator', 'APPROVED')).data.moderateComment).toEqual({ id, status: 'APPROVED' });
  expect(await readers()).toEqual(['nobody', 'ann', 'bob', 'moderator']);
  await moderate('moderator', 'REJECTED');
  expect(await readers()).toEqual(['ann', 'moderator']);
});

test.each([
  ['no token', 'nobody', {}, 'UNAUTHENTICATED'],
  ['blank text', 'ann', { text: ' \n' }, 'BAD_USER_INPUT'],
  ['2,001 characters', 'ann', { text: 'x'.repeat(2001) }, 'LIMIT_EXCEEDED'],
  ['an unknown book', 'ann', { bookId: 'absent' }, 'NOT_FOUND'],
  ['an empty book id', 'ann', { bookId: '' }, 'NOT_FOUND'],
  ['an unknown parent', 'ann', { parentId: 'absent' }, 'NOT_FOUND'],
])('refuses a comment with %s', async (_, user, fault, code) => {
  expect((await as(user, mutations.comment, { bookId: 'other', text: 'Fine', ...fault })).codes).toEqual([code]);
  expect(await seenBy('moderator', 'other')).toEqual([]);
});

test('does not find a comment to moderate under another book', async () => {
  const { id } = await add('moderated', 'Here');
  expect((await as('moderator', mutations.moderate, { bookId: 'other', id, status: 'APPROVED' })).codes).toEqual([
    'NOT_FOUND',
  ]);
});
