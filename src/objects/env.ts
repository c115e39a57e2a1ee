import { GqlError } from "../common/errors.ts";
import { DEFAULT_LIMITS, type LimitName, type Limits, limitVariable } from "../common/limits.ts";

/** The Worker's bindings and variables. The `LIMIT_…` variables are listed in docs/limits.md. */
export interface Env {
  readonly GRAPHS: DurableObjectNamespace;
  readonly TENANTS: DurableObjectNamespace;
  readonly ADMIN_TOKEN?: string;
  /** Separated by commas, or `*`. */
  readonly CORS_ORIGINS?: string;
  /** `all`, `faults` for only the service's own, or by default the requests that fail. */
  readonly LOG_REQUESTS?: string;
  /** A query that takes this many steps, or reads and writes this many keys, is logged. */
  readonly LOG_STEPS?: string;
  readonly LOG_KEYS?: string;
  /** Where new objects should be, such as `weur`. */
  readonly LOCATION_HINT?: string;
  /** Where all objects must stay, such as `eu`. Each jurisdiction has objects of its own. */
  readonly JURISDICTION?: string;
  readonly RATE_LIMITER?: RateLimit;
}

const limitsByEnv = new WeakMap<Env, Limits>();

export function limitsOf(env: Env): Limits {
  let limits = limitsByEnv.get(env);
  if (limits === undefined) {
    const names = Object.keys(DEFAULT_LIMITS) as LimitName[];
    limits = Object.fromEntries(
      names.map((name) => [name, wholeNumberIn(env, limitVariable(name), DEFAULT_LIMITS[name])]),
    ) as Limits;
    limitsByEnv.set(env, limits);
  }
  return limits;
}

export function wholeNumberIn(env: Env, variable: string, standard: number): number {
  const number = Number(Reflect.get(env, variable) ?? standard);
  if (Number.isSafeInteger(number) && number > 0) return number;
  throw new GqlError("unavailable", `The Worker variable ${variable} must be a whole number above zero`);
}
