import { randomUUID } from 'node:crypto';
import { FacetgateError } from '../model/errors.ts';
import { type BulkOptions, type Revision, type Write, writeBulk } from './bulk.ts';
import { backOff, deadlineOf } from './call.ts';
import { readForUpdate, type Stored } from './documents.ts';
import type { Engine } from './engine.ts';
import { EngineError } from './errors.ts';

/** One read-change-write. It is run again on the newer document whenever another write gets in between. */
export interface Update<Source> {
  id: string;
  routing?: string | undefined;
  /** Gives the new source, null to delete, or nothing to leave it. What it throws fails this update alone. */
  change(current: Source | undefined, token: string): Source | null | undefined | Promise<Source | null | undefined>;
  /** Tells from a document that the write with this token was applied, although its reply was lost. */
  applied?(current: Source, token: string): boolean;
  /** Applying it twice does no harm. */
  repeatable?: boolean | undefined;
}

export type UpdateResult<Source> =
  | { error: FacetgateError }
  /** `revision` is absent where nothing was written. It is that of the write, or of a later one. */
  | { error?: undefined; before: Source | undefined; after: Source | undefined; revision: Revision | undefined };

interface Pending<Source> {
  at: number;
  update: Update<Source>;
  token: string;
  /** A write of it whose reply was lost. */
  lost?: { before: Stored<Source> | undefined; after: Source | undefined };
  /** The index in which writes turned out to be paused. */
  pausedIn?: string | undefined;
  failure?: FacetgateError;
}

const sameRevision = (one?: Revision, other?: Revision) =>
  one?.index === other?.index && one?.seqNo === other?.seqNo && one?.primaryTerm === other?.primaryTerm;

/** What to do about an update, given its document as it is now: a result, or a write to try. */
async function decide<Source>(pending: Pending<Source>, current: Stored<Source> | undefined, index: string) {
  const { update, token, lost } = pending;
  if (lost) {
    const applied = lost.after ? current && update.applied?.(current.source, token) : !current;
    // A deleted document has no revision, and its deletion came after the one that it had.
    const revision =
      current?.revision ?? (lost.before && { ...lost.before.revision, seqNo: lost.before.revision.seqNo + 1 });
    if (applied) return { before: lost.before?.source, after: lost.after, revision };
    // While the document is unchanged, the lost write and its repeat are conditional on one revision, so only one can apply.
    if (!update.repeatable && !sameRevision(lost.before?.revision, current?.revision))
      throw new EngineError('OUTCOME_UNKNOWN', `The write of ${update.id} got no reply.`);
  }
  // A reindex may just have moved the alias on.
  if (pending.pausedIn && pending.pausedIn === (current?.revision.index ?? index) && !lost) throw pending.failure;
  const next = await update.change(current?.source, token);
  if (next === undefined || (next === null && !current))
    return { before: current?.source, after: current?.source, revision: undefined };
  const { id } = update;
  // A revision means nothing in another index, so a conditional write goes to the index that was read.
  const write: Write = current
    ? {
        action: next ? 'index' : 'delete',
        index: current.revision.index,
        id,
        routing: current.routing,
        ifRevision: current.revision,
      }
    : { action: 'create', index, id, routing: update.routing, requireAlias: true };
  write.source = next ?? undefined;
  return { write, before: current, after: next ?? undefined };
}

/**
 * Applies updates to the documents behind an alias, in bulk and without overwriting a concurrent change.
 * Gives one result for each, in order. The ids must be distinct.
 */
export async function updateDocuments<Source extends object>(
  engine: Engine,
  index: string,
  updates: readonly Update<Source>[],
  options: Omit<BulkOptions, 'repeatable'> = {},
): Promise<UpdateResult<Source>[]> {
  const call = { ...options, deadline: deadlineOf(options) };
  const results: UpdateResult<Source>[] = [];
  const batch = randomUUID().replaceAll('-', '').slice(0, 16);
  let pendings = updates.map((update, at): Pending<Source> => ({ at, update, token: batch + at.toString(36) }));

  for (let attempt = 0; pendings.length > 0; attempt++) {
    const read = await readForUpdate<Source>(
      engine,
      index,
      pendings.map(({ update }) => update),
      call,
    ).catch((error: EngineError) => pendings.map(() => error));
    const again: Pending<Source>[] = [];
    const sent: {
      pending: Pending<Source>;
      write: Write;
      before: Stored<Source> | undefined;
      after: Source | undefined;
    }[] = [];
    for (const [place, pending] of pendings.entries()) {
      const current = read[place];
      if (current instanceof EngineError) {
        pending.failure = current;
        if (current.transient && (attempt < 2 || options.deadline === undefined)) again.push(pending);
        else results[pending.at] = { error: failureOf(pending) };
        continue;
      }
      try {
        const decision = await decide(pending, current, index);
        if (decision.write) sent.push({ pending, ...decision });
        else results[pending.at] = decision;
      } catch (error) {
        if (!(error instanceof FacetgateError)) throw error;
        results[pending.at] = { error };
      }
    }

    const written = await writeBulk(
      engine,
      sent.map(({ write }) => write),
      call,
    );
    for (const [place, { pending, write, before, after }] of sent.entries()) {
      const result = written[place] as (typeof written)[number];
      if (!result.error) {
        results[pending.at] = { before: before?.source, after, revision: result.revision };
        continue;
      }
      const { code } = result.error;
      pending.failure = result.error;
      if (code === 'OUTCOME_UNKNOWN') pending.lost = { before, after };
      const newlyPaused = code === 'WRITES_PAUSED' && !pending.pausedIn;
      if (newlyPaused) pending.pausedIn = write.index;
      const waitsOut =
        options.deadline === undefined && code === 'ENGINE_UNAVAILABLE' && (result.error as EngineError).transient;
      if (code === 'CONFLICT' || code === 'OUTCOME_UNKNOWN' || newlyPaused || waitsOut) again.push(pending);
      else results[pending.at] = { error: failureOf(pending) };
    }
    pendings = again;
    // Contention is best met by short pauses, and a fault by growing ones.
    const contended = again.every(({ failure }) => failure?.code === 'CONFLICT');
    if (again.length > 0 && !(await backOff(contended ? Math.min(attempt, 2) : attempt, call))) break;
  }
  for (const pending of pendings) results[pending.at] = { error: failureOf(pending) };
  return results;
}

/** Once a reply was lost, no later failure can say that nothing was written. */
function failureOf({ lost, failure }: Pending<unknown>): FacetgateError {
  return lost ? new EngineError('OUTCOME_UNKNOWN', failure?.detail ?? '') : (failure as FacetgateError);
}
