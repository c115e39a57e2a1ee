import app, { type Env } from "../../src/index.ts";

/** The product with its graphs far away: every call to an object is delayed and counted. */
export { GraphObject, TenantObject } from "../../src/index.ts";

const DELAY_MS = 50;

let calls = 0;
let distantEnv: Env | undefined;

function distant(graphs: DurableObjectNamespace): DurableObjectNamespace {
  const stubOf = (id: DurableObjectId): object =>
    new Proxy(graphs.get(id), {
      get:
        (stub, method) =>
        async (...args: unknown[]) => {
          calls++;
          await scheduler.wait(DELAY_MS);
          return Reflect.get(stub, method)(...args);
        },
    });
  return { idFromName: (name: string) => graphs.idFromName(name), get: stubOf } as unknown as DurableObjectNamespace;
}

export default {
  async fetch(request: Request, env: Env, context: ExecutionContext): Promise<Response> {
    if (new URL(request.url).pathname.endsWith("/calls")) return Response.json(calls);
    distantEnv ??= { ...env, GRAPHS: distant(env.GRAPHS) };
    return app.fetch(request, distantEnv, context);
  },
};
