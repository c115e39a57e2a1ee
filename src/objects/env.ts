import { GqlError } from "../common/errors.ts";
import { DEFAULT_LIMITS, type LimitName, type Limits, limitVariable } from "../common/limits.ts";

/** The Worker's bindings and variables. The `LIMIT_…` variables are listed in docs/limits.md. */
export interface Env {
  readonly GRAPHS: DurableObjectNamespace;
  readonly TENANTS: DurableObjectNamespace;
  readonly ADMIN_TOKEN?: string;
  /** Separated by commas, or `*`. */
  readonly CORS_ORIGINS?: string;
  /** `all`, or by default only the requests that fail. */
  readonly LOG_REQUESTS?: string;
  readonly RATE_LIMITER?: RateLimit;
}

const limitsByEnv = new WeakMap<Env, Limits>();

export function limitsOf(env: Env): Limits {
  let limits = limitsByEnv.get(env);
  if (limits === undefined) {
    const names = Object.keys(DEFAULT_LIMITS) as LimitName[];
    limits = Object.fromEntries(names.map((name) => [name, limitFrom(env, name)])) as Limits;
    limitsByEnv.set(env, limits);
  }
  return limits;
}

function limitFrom(env: Env, name: LimitName): number {
  const variable = limitVariable(name);
  const limit = Number(Reflect.get(env, variable) ?? DEFAULT_LIMITS[name]);
  if (Number.isSafeInteger(limit) && limit > 0) return limit;
  throw new GqlError("unavailable", `The Worker variable ${variable} must be a whole number above zero`);
}
