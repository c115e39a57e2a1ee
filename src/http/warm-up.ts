import { DEFAULT_LIMITS } from "../common/limits.ts";
import { withoutRandomness } from "../common/random-ids.ts";
import { warmUpQueries } from "../service/warm-up.ts";
import { decodeText } from "../transfer/text-decoding.ts";
import { createApp } from "./app.ts";
import { parsedJson } from "./body.ts";
import { queryRequest, validated } from "./schemas.ts";

/** Call as the Worker loads, to spare the first request the cost of running its code for the first time. */
export function warmUp(): void {
  try {
    // A router that has been used takes no more routes, so this one is thrown away.
    createApp().router.match("POST", "/v1/tenants/t/query");
    const body = decodeText(new TextEncoder().encode('{"query": "", "graph": "g", "params": {"k": 1}}'), null);
    validated(queryRequest, parsedJson(body, DEFAULT_LIMITS), "The body");
    withoutRandomness(warmUpQueries);
  } catch (error) {
    // The platform forbids much at start-up. A Worker that could not warm up is only slower.
    console.error(JSON.stringify({ event: "warm-up failed", message: String(error) }));
  }
}
