import { constants } from 'node:buffer';
import {
  type ConnectionRequestOptions,
  type ConnectionRequestParams,
  type ConnectionRequestResponse,
  errors,
  UndiciConnection,
} from '@elastic/elasticsearch';
import { extend } from '../model/json.ts';

type Handler = Parameters<UndiciConnection['pool']['dispatch']>[1];
type Controller = { abort(reason: Error): void };

/** One request on its way. It travels as the request's `context`, so that its sender can give up on it. */
export class Exchange implements Handler {
  cancelled = false;
  readonly #mostBytes: number;
  #bytes = 0;
  #chunks: Buffer[] = [];
  #statusCode = 0;
  #headers: ConnectionRequestResponse['headers'] = {};
  #running: Controller | undefined;
  #aborted: Error | undefined;
  #waiting: { resolve(reply: ConnectionRequestResponse): void; reject(error: Error): void } | undefined;

  constructor(mostBytes: number = constants.MAX_STRING_LENGTH) {
    this.#mostBytes = mostBytes;
  }

  reply(): Promise<ConnectionRequestResponse> {
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
    });
  }

  cancel(): void {
    this.cancelled = true;
    this.#abort('The request was cancelled.');
  }

  onRequestStart(controller: Controller): void {
    this.#running = controller;
    if (this.#aborted) controller.abort(this.#aborted);
  }

  onResponseStart(_: Controller, statusCode: number, headers: ConnectionRequestResponse['headers']): void {
    this.#statusCode = statusCode;
    this.#headers = headers;
  }

  onResponseData(_: Controller, chunk: Buffer): void {
    this.#bytes += chunk.length;
    if (this.#bytes <= this.#mostBytes) this.#chunks.push(chunk);
    else
      this.#abort(
        `The engine's reply is larger than the limit of ${this.#mostBytes} bytes. Ask for fewer documents or fields.`,
      );
  }

  onResponseEnd(): void {
    const chunks = this.#chunks;
    const body = (chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks)).toString();
    this.#waiting?.resolve({ statusCode: this.#statusCode, headers: this.#headers, body });
    // The transport keeps its context until the next full collection.
    this.#chunks = [];
    this.#waiting = this.#running = undefined;
  }

  onResponseError(_: Controller, error: NodeJS.ErrnoException): void {
    this.#waiting?.reject(new errors.ConnectionError(error.message || String(error.code)));
  }

  #abort(reason: string): void {
    this.#aborted = new errors.RequestAbortedError(reason);
    this.#waiting?.reject(this.#aborted);
    this.#running?.abort(this.#aborted);
  }
}

/**
 * The stock connection makes an AbortController, a stream and an async iterator for each
 * request. This one uses the same pool, and collects the reply as it is dispatched.
 */
export class LeanConnection extends UndiciConnection {
  readonly #pathPrefix = this.url.pathname.replace(/\/$/, '');

  override request(params: ConnectionRequestParams, { context }: ConnectionRequestOptions): Promise<never> {
    const { method, path, querystring, headers, body } = params;
    const exchange = context instanceof Exchange ? context : new Exchange();
    const reply = exchange.reply();
    const request = {
      method,
      path: `${this.#pathPrefix}${path}${querystring ? `?${querystring}` : ''}`,
      headers: extend(this.headers, headers),
      body: (body as string | undefined) ?? null,
    };
    this.pool.dispatch(request, exchange);
    return reply as Promise<never>;
  }
}
