import type { ServerResponse } from 'node:http';
import type { Signal } from '../engine/call.ts';

/** Aborts when a client leaves before its answer. Yoga's own signal is a proxy, and dear to listen to. */
export class Departure implements Signal {
  aborted = false;
  readonly #listeners = new Set<() => void>();

  constructor(response: ServerResponse) {
    response.on('close', () => {
      this.aborted = !response.writableEnded;
      if (this.aborted) for (const listener of this.#listeners) listener();
    });
  }

  addEventListener(_: 'abort', listener: () => void): void {
    this.#listeners.add(listener);
  }

  removeEventListener(_: 'abort', listener: () => void): void {
    this.#listeners.delete(listener);
  }
}
