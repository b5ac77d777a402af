import { constants } from 'node:buffer';
import {
  type ConnectionRequestOptions,
  type ConnectionRequestParams,
  type ConnectionRequestResponse,
  errors,
  UndiciConnection,
} from '@elastic/elasticsearch';

/** Lets the sender of a request give up on it. It travels as the request's `context`. */
export type Cancellation = { cancel?: () => void; mostBytes?: number | undefined };

/**
 * The stock connection makes an AbortController, a stream and an async iterator for each
 * request. This one uses the same pool, and collects the reply as it is dispatched.
 */
export class LeanConnection extends UndiciConnection {
  override request(params: ConnectionRequestParams, { context }: ConnectionRequestOptions): Promise<never> {
    const { method, path, querystring, headers, body } = params;
    return new Promise<ConnectionRequestResponse>((resolve, reject) => {
      const chunks: Buffer[] = [];
      const reply = { statusCode: 0, headers: {}, body: '' };
      let running: { abort(reason: Error): void } | undefined;
      let cancelled: Error | undefined;
      const cancellation = (context ?? {}) as Cancellation;
      const { mostBytes = constants.MAX_STRING_LENGTH } = cancellation;
      let bytes = 0;
      const abort = (reason: string) => {
        cancelled = new errors.RequestAbortedError(reason);
        reject(cancelled);
        running?.abort(cancelled);
      };
      cancellation.cancel = () => abort('The request was cancelled.');
      const request = {
        method,
        path: `${this.url.pathname.replace(/\/$/, '')}${path}${querystring ? `?${querystring}` : ''}`,
        headers: { ...this.headers, ...headers },
        body: (body as string | undefined) ?? null,
      };
      this.pool.dispatch(request, {
        onRequestStart(controller) {
          running = controller;
          if (cancelled) controller.abort(cancelled);
        },
        onResponseStart(_, statusCode, replyHeaders) {
          reply.statusCode = statusCode;
          reply.headers = replyHeaders;
        },
        onResponseData(_, chunk) {
          bytes += chunk.length;
          if (bytes <= mostBytes) chunks.push(chunk);
          else
            abort(
              `The engine's reply is larger than the limit of ${mostBytes} bytes. Ask for fewer documents or fields.`,
            );
        },
        onResponseEnd() {
          reply.body = (chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks)).toString();
          resolve(reply);
        },
        onResponseError: (_, error: NodeJS.ErrnoException) =>
          reject(new errors.ConnectionError(error.message || String(error.code))),
      });
    }) as Promise<never>;
  }
}
