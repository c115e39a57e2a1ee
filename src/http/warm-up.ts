import { withoutRandomness } from "../common/random-ids.ts";
import { POINT_READ, warmUpQueries } from "../service/warm-up.ts";
import { createApp } from "./app.ts";

const TOKEN = "a token that only the warm-up knows";

/** Call as the Worker loads, to spare the first request the cost of running its code for the first time. */
export function warmUp(): void {
  try {
    withoutRandomness(() => {
      warmUpQueries();
      warmUpRoute();
    });
  } catch (error) {
    report(error);
  }
}

/** Takes a request as far as the call to its object, which never answers: start-up allows no body, in or out. */
function warmUpRoute(): void {
  const body = new TextEncoder().encode(JSON.stringify({ ...POINT_READ, graph: "g" }));
  const headers = { authorization: `Bearer ${TOKEN}`, "content-length": String(body.length) };
  const request = new Request("https://warm-up.invalid/v1/tenants/t/query", { method: "POST", headers });
  Object.assign(request, { arrayBuffer: async () => body.buffer });
  const GRAPHS = { idFromName: () => null, get: () => ({ run: () => new Promise(() => {}) }) };
  // A router that has been used takes no more routes, so this app is thrown away.
  Promise.resolve(createApp().fetch(request, { ADMIN_TOKEN: TOKEN, GRAPHS })).catch(report);
}

/** The platform forbids much at start-up. A Worker that could not warm up is only slower. */
function report(error: unknown): void {
  console.error(JSON.stringify({ event: "warm-up failed", message: String(error) }));
}
