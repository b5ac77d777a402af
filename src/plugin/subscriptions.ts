import { setTimeout as sleep } from 'node:timers/promises';
import { EngineError } from '../engine/errors.ts';
import type { Caller } from '../model/caller.ts';
import { FacetgateError } from '../model/errors.ts';
import { canonical } from '../model/json.ts';
import { checkLimit } from '../model/limits.ts';
import type { RawHit } from '../model/wire.ts';
import { gate } from '../query/gate.ts';
import { type FoundHit, hitOf } from '../query/hits.ts';
import type { Reader } from '../query/reading.ts';
import { Tail, type TailOptions } from '../query/tail.ts';
import { createReader } from './operation.ts';
import type { Runtime } from './runtime.ts';

const tickMilliseconds = 500;
/** A subscriber with this many saves unread gets no more until it has read some, and is dropped if it does not. */
const backlog = 1000;
const patienceMilliseconds = 5000;

class Subscriber implements AsyncIterableIterator<FoundHit> {
  readonly since = Date.now();
  readonly queue: FoundHit[] = [];
  /** When it last read, or last had nothing to read. */
  activeAt = Date.now();
  readonly expiresAt: number;
  readonly #leave: () => void;
  #ended: { error?: unknown } | undefined;
  #wake: (() => void) | undefined;

  constructor(caller: Caller, leave: () => void) {
    this.expiresAt = Number(caller.claims.exp ?? Number.POSITIVE_INFINITY) * 1000;
    this.#leave = leave;
  }

  push(hits: FoundHit[]): void {
    if (this.queue.length === 0) this.activeAt = Date.now();
    this.queue.push(...hits);
    this.#wake?.();
  }

  end(error?: unknown): void {
    if (this.#ended) return;
    this.#ended = { error };
    this.queue.length = 0;
    this.#leave();
    this.#wake?.();
  }

  async next(): Promise<IteratorResult<FoundHit>> {
    while (this.queue.length === 0 && !this.#ended) await new Promise<void>((resolve) => (this.#wake = resolve));
    this.activeAt = Date.now();
    const value = this.queue.shift();
    if (value) return { value };
    // Once only: the server sends an error as an event, and then asks for the next.
    const error = this.#ended?.error;
    this.#ended = {};
    if (error) throw error;
    return { done: true, value: undefined };
  }

  async return(): Promise<IteratorResult<FoundHit>> {
    this.end();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}

/** The subscribers who would send the same searches. */
interface Audience {
  options: TailOptions;
  tail: Tail;
  caller: Caller;
  filterKey: string;
  subscribers: Set<Subscriber>;
  /** The engine refused a whole batch that it was in, so its next searches go by themselves. */
  suspect?: boolean;
}

/** Polls for all subscriptions of a schema: one round trip for each tick, and none while nobody listens. */
export class Subscriptions {
  readonly #runtime: Runtime;
  readonly #audiences = new Map<string, Audience>();
  #polling = false;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  subscribe(options: Omit<TailOptions, 'since'>, where: unknown, reader: Reader): AsyncIterableIterator<FoundHit> {
    const { limits, caller } = reader;
    const audiences = [...this.#audiences.values()];
    const open = audiences.reduce((count, { subscribers }) => count + subscribers.size, 0);
    const filterKey = canonical([options.type.typeName, where ?? {}]);
    const filters = new Set([filterKey, ...audiences.map((audience) => audience.filterKey)]);
    checkLimit('The number of open subscriptions', open + 1, limits.subscriptions, 'Try again later.');
    checkLimit(
      'The number of distinct filters among subscriptions',
      filters.size,
      limits.subscriptionFilters,
      'Use a filter that is in use, or try again later.',
    );

    const key = canonical([filterKey, gate(options.type, { filter: options.filter, body: {} }, reader), options.needs]);
    // Every tick sends them all, twice.
    const bytes = [...new Set([key, ...this.#audiences.keys()])].reduce((sum, { length }) => sum + length, 0);
    checkLimit(
      'The size in bytes of the filters of all subscriptions',
      bytes,
      limits.requestBytes,
      'Use a smaller filter.',
    );
    const subscriber = new Subscriber(caller, () => {
      audience.subscribers.delete(subscriber);
      if (audience.subscribers.size === 0) this.#audiences.delete(key);
    });
    const tailOptions = { ...options, since: subscriber.since };
    const audience: Audience = this.#audiences.get(key) ?? {
      options: tailOptions,
      tail: new Tail(tailOptions),
      caller,
      filterKey,
      subscribers: new Set(),
    };
    this.#audiences.set(key, audience);
    audience.subscribers.add(subscriber);
    if (!this.#polling) void this.#pollWhileHeard();
    return subscriber;
  }

  async #pollWhileHeard(): Promise<void> {
    this.#polling = true;
    for (let behind = false; ; ) {
      await sleep(behind ? 10 : tickMilliseconds, undefined, { ref: false });
      if (this.#audiences.size === 0) break;
      const { engine, limits } = this.#runtime;
      const audiences = [...this.#audiences.values()];
      const deadline = performance.now() + limits.operationMilliseconds;
      const readerFor = ({ caller }: Audience) => createReader({ engine, limits, caller, deadline });
      const shared = readerFor(audiences[0] as Audience);
      const served = audiences.map((audience) =>
        serve(
          audience,
          audience.suspect ? readerFor(audience) : { ...shared, caller: audience.caller },
          audiences.length,
        ),
      );
      behind = (await Promise.all(served)).includes(true);
    }
    this.#polling = false;
  }
}

/** One tick for one audience. True where more saves are waiting. */
async function serve(audience: Audience, reader: Reader, audiences: number): Promise<boolean> {
  const { options, tail, subscribers } = audience;
  const now = Date.now();
  const full = ({ queue }: Subscriber) => queue.length >= backlog;
  for (const subscriber of subscribers) {
    if (subscriber.expiresAt <= now)
      subscriber.end(new FacetgateError('UNAUTHENTICATED', 'Your token has expired. Subscribe again with a new one.'));
    if (
      (full(subscriber) && now - subscriber.activeAt > patienceMilliseconds) ||
      subscriber.queue.length > 10 * backlog
    ) {
      subscriber.end(
        new FacetgateError(
          'OVERLOADED',
          'This subscription was dropped because its events were not read. Subscribe again.',
        ),
      );
    }
  }
  if ([...subscribers].every(full)) return false;
  try {
    const { saves, behind } = await tail.poll(reader, audiences);
    audience.suspect = false;
    const stampOf = ({ sort }: RawHit) => Number(sort?.[0]);
    const hits = saves.map((raw) => hitOf(options.type, raw));
    for (const subscriber of subscribers) subscriber.push(hits.filter(({ raw }) => stampOf(raw) >= subscriber.since));
    return behind;
  } catch (error) {
    const ofEngine = error instanceof EngineError;
    // The tail keeps its place through a fault of the engine, and catches up afterwards.
    if (ofEngine && (error.transient || /^(ENGINE_|PARTIAL_)/.test(error.code))) return false;
    if (ofEngine && !error.ofOneSearch && !audience.suspect) audience.suspect = true;
    else for (const subscriber of subscribers) subscriber.end(error);
    return false;
  }
}
