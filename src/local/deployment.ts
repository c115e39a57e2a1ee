import { ledger } from "../common/ledger.ts";
import { DEFAULT_LIMITS, type LimitName, type Limits, limitVariable } from "../common/limits.ts";
import { didYouMean } from "../common/suggest.ts";
import { createApp } from "../http/app.ts";
import { type Env, limitsOf } from "../objects/env.ts";
import { GraphObject } from "../objects/graph-object.ts";
import { TenantObject } from "../objects/tenant-object.ts";
import { localNamespace } from "./namespace.ts";
import { nextTask, relayed } from "./tasks.ts";

/** An error reaches its caller, so only the service's own faults are worth a line in a test's output. */
const QUIET = { LOG_REQUESTS: "faults", LOG_STEPS: Number.MAX_SAFE_INTEGER, LOG_KEYS: Number.MAX_SAFE_INTEGER };

/** The signal comes apart from the request, whose own follows it only until the request is garbage collected. */
type Sender = (request: Request, signal: AbortSignal) => Promise<Response>;

/** It keeps no state, so all deployments share it. */
let app: ReturnType<typeof createApp> | undefined;
/** Those of the deployment that last ran. */
let limitsInForce = JSON.stringify(DEFAULT_LIMITS);

/** Sets the Worker and its objects up in this process, and gives the function that sends them a request. */
export function deploy(adminToken: string, limits: Partial<Limits>): Sender {
  const env = {
    ...QUIET,
    ...limitVariables(limits),
    ADMIN_TOKEN: adminToken,
    GRAPHS: localNamespace((state, storage) => new GraphObject(state, env, storage), onTurn),
    TENANTS: localNamespace((state) => new TenantObject(state, env), onTurn),
  } as unknown as Env;
  const ownLimits = JSON.stringify(limitsOf(env));

  /** A cached parse or plan has passed the limits of whoever made it, and is not checked against any others. */
  function onTurn(): void {
    if (limitsInForce !== ownLimits) ledger.emptyCaches();
    limitsInForce = ownLimits;
  }

  async function respond(request: Request, signal: AbortSignal): Promise<Response> {
    await nextTask();
    signal.throwIfAborted();
    onTurn();
    app ??= createApp();
    const sent = request.body && { body: relayed(request.body, signal), duplex: "half" };
    const response = await app.fetch(sent ? new Request(request, sent) : request, env);
    return new Response(response.body && relayed(response.body, signal), response);
  }

  return (request, signal) => untilAborted(respond(request, signal), signal);
}

function limitVariables(limits: Partial<Limits>): Record<string, number> {
  const entries = Object.entries(limits).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(DEFAULT_LIMITS, name)) {
      throw new TypeError(
        `There is no limit named ${name}. ${didYouMean(name, Object.keys(DEFAULT_LIMITS)) ?? ""}`.trim(),
      );
    }
    if (!Number.isSafeInteger(value) || value < 1)
      throw new TypeError(`limits.${name} must be a whole number above zero`);
  }
  return Object.fromEntries(entries.map(([name, value]) => [limitVariable(name as LimitName), value]));
}

/** As over a network, the caller stops waiting, and the service may still finish what it was asked. */
function untilAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener("abort", abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
