import { GqlError } from "../common/errors.ts";
import type { Env } from "./env.ts";

const LOCATION_HINTS = ["wnam", "enam", "sam", "weur", "eeur", "apac", "apac-ne", "apac-se", "oc", "afr", "me"];

/** A stub for the object of this name, in the place that the deployment's variables ask for. */
export function stubFor(env: Env, binding: DurableObjectNamespace, name: string): DurableObjectStub {
  const namespace = env.JURISDICTION ? withinJurisdiction(binding, env.JURISDICTION) : binding;
  const id = namespace.idFromName(name);
  if (!env.LOCATION_HINT) return namespace.get(id);
  if (!LOCATION_HINTS.includes(env.LOCATION_HINT))
    throw new GqlError("unavailable", `The Worker variable LOCATION_HINT must be one of ${LOCATION_HINTS.join(", ")}`);
  // Only an object's first call places it, and any call may be the first.
  return namespace.get(id, { locationHint: env.LOCATION_HINT as DurableObjectLocationHint });
}

function withinJurisdiction(binding: DurableObjectNamespace, jurisdiction: string): DurableObjectNamespace {
  try {
    return binding.jurisdiction(jurisdiction as DurableObjectJurisdiction);
  } catch {
    throw new GqlError("unavailable", `The platform refused the Worker variable JURISDICTION (${jurisdiction})`, {
      hint: "It takes one of Cloudflare's jurisdictions, such as eu or fedramp. A local server has none.",
    });
  }
}
