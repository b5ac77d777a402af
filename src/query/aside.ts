/** Where the page fails too, nobody awaits a search that runs beside it, and its failure must not count as unhandled. */
export function aside<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(() => undefined);
  return promise;
}
