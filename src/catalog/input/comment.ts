import { checkId } from './id.ts';
import {
  badInput,
  checkList,
  checkString,
  isIsoDay,
  isRecord,
  longTextLength,
  shortTextLength,
  show,
} from './values.ts';

const statuses = ['PENDING', 'APPROVED', 'REJECTED'] as const;

export interface StoredComment {
  id: string;
  parentId?: string;
  level: number;
  sequence: number;
  position: string;
  user: string;
  text: string;
  status: (typeof statuses)[number];
  createdAt: string;
}

const instant = /^.{10}T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)$/;

function checkOrdinal(value: unknown, field: string): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 1 && value < 2 ** 31) return value;
  throw badInput(field, `is ${show(value)}. Give a whole number from 1.`);
}

function checkFilled(value: unknown, field: string, limit: number): string {
  const text = checkString(value, field, limit);
  if (text.trim()) return text;
  throw badInput(field, 'is blank. Give text.');
}

function checkInstant(value: unknown, field: string): string {
  if (typeof value === 'string' && instant.test(value) && isIsoDay(value.slice(0, 10))) {
    const time = new Date(value);
    if (!Number.isNaN(time.getTime())) return time.toISOString();
  }
  throw badInput(field, `is ${show(value)}. Give an instant such as 2015-02-07T12:00:00Z.`);
}

function checkComment(value: unknown, field: string): StoredComment {
  if (!isRecord(value)) throw badInput(field, `is ${show(value)}. Give an object, as \`facetgate export\` writes it.`);
  const status = statuses.find((known) => known === value.status);
  if (!status) throw badInput(`${field}.status`, `is ${show(value.status)}. Give one of ${statuses.join(', ')}.`);
  return {
    id: checkId(value.id, `${field}.id`),
    ...(value.parentId != null && { parentId: checkId(value.parentId, `${field}.parentId`) }),
    level: checkOrdinal(value.level, `${field}.level`),
    sequence: checkOrdinal(value.sequence, `${field}.sequence`),
    position: checkFilled(value.position, `${field}.position`, longTextLength),
    user: checkFilled(value.user, `${field}.user`, shortTextLength),
    text: checkFilled(value.text, `${field}.text`, longTextLength),
    status,
    createdAt: checkInstant(value.createdAt, `${field}.createdAt`),
  };
}

// New replies are numbered from the stored ones, so a broken thread would hand out one position twice.
function checkThreads(comments: StoredComment[]): void {
  const byId = new Map(comments.map((comment) => [comment.id, comment]));
  const positions = new Set<string>();
  comments.forEach((comment, index) => {
    const refuse = (key: keyof StoredComment, advice: string) =>
      badInput(`comments[${index}].${key}`, `is ${show(comment[key])}, ${advice}.`);
    if (byId.get(comment.id) !== comment) throw refuse('id', 'as is that of a later comment. Give each its own');
    const parent = comment.parentId === undefined ? undefined : byId.get(comment.parentId);
    if (comment.parentId && !parent) throw refuse('parentId', 'which is no comment of this book. Add that comment');
    const level = (parent?.level ?? 0) + 1;
    if (comment.level !== level) throw refuse('level', `but its place in the thread makes it ${level}`);
    const position = parent ? `${parent.position}.${comment.sequence}` : String(comment.sequence);
    if (comment.position !== position) throw refuse('position', `but its parent and sequence make it ${position}`);
    if (positions.has(position)) throw refuse('sequence', 'as is that of a sibling. Give each its own');
    positions.add(position);
  });
}

/** Checks the comments of an imported record, which must form whole threads. Their order is kept. */
export function checkComments(value: unknown, commentsPerBook = Number.POSITIVE_INFINITY): StoredComment[] {
  const entries = checkList(value, 'comments', commentsPerBook);
  const comments = entries.map((entry, index) => checkComment(entry, `comments[${index}]`));
  if (comments.length) checkThreads(comments);
  return comments;
}
