/** Stands in for the module `cloudflare:workers`. The package's build and the tests both alias that name to this. */

export abstract class DurableObject<Env> {
  protected readonly ctx: DurableObjectState;
  protected readonly env: Env;

  constructor(ctx: DurableObjectState, env: Env) {
    this.ctx = ctx;
    this.env = env;
  }
}

/** Nothing here ends a request's work when its reply has gone, so the promise needs no keeping. */
export function waitUntil(promise: Promise<unknown>): void {
  promise.catch(() => {});
}
