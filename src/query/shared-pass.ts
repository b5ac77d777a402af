import type { DocumentModel } from '../model/fields.ts';
import { extend } from '../model/json.ts';
import type { SearchReply } from '../model/wire.ts';
import { everything, type Query } from './bool.ts';
import { read, type Search } from './gate.ts';
import type { Reader } from './reading.ts';

interface Waiting {
  search: Search;
  /** What narrows the hits, beyond what narrows this search. */
  hitsOnly: Query;
  deliver(reply: Promise<SearchReply>): void;
}

/** Lets the facets ride on the search for the hits, so that the engine goes over the matching documents once. */
export class SharedPass {
  readonly #type: DocumentModel;
  readonly #reader: Reader;
  #waiting: Waiting | undefined;
  #open = true;

  constructor(type: DocumentModel, reader: Reader) {
    this.#type = type;
    this.#reader = reader;
  }

  /** Takes one search for facets. Any other goes by itself. */
  join(search: Search, hitsOnly: Query): Promise<SearchReply> {
    if (!this.#open) return this.#alone(search);
    this.#open = false;
    return new Promise((deliver) => {
      this.#waiting = { search, hitsOnly, deliver };
    });
  }

  /** Sends the search for the hits, with the one that waits. */
  readonly carry = (hits: Search): Promise<SearchReply> => {
    const waiting = this.#take();
    if (!waiting) return this.#alone(hits);
    const { search: facets, hitsOnly } = waiting;
    const body: Search['body'] = { aggs: facets.body.aggs, ...hits.body };
    if (hitsOnly !== everything) body.post_filter = hitsOnly;
    const both = this.#alone(extend(hits, { filter: facets.filter, body }));
    // The fault of one must not fail the other, so then each goes again by itself.
    const orAlone = (search: Search) =>
      both.catch((error) => (error.ofOneSearch ? this.#alone(search) : Promise.reject(error)));
    waiting.deliver(orAlone(facets));
    return orAlone(hits);
  };

  /** Sends the search that waits, where no hits were asked for after all. */
  close(): void {
    const waiting = this.#take();
    waiting?.deliver(this.#alone(waiting.search));
  }

  #alone(search: Search): Promise<SearchReply> {
    return read(this.#type, search, this.#reader);
  }

  #take(): Waiting | undefined {
    const waiting = this.#waiting;
    this.#waiting = undefined;
    this.#open = false;
    return waiting;
  }
}
