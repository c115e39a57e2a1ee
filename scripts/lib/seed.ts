import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SAMPLES } from "../../src/cli/serve.ts";
import { ADMIN_TOKEN, bundle, startServer } from "./local-server.ts";
import { ROOT } from "./wrangler.ts";

/** Loads the sample graphs that are missing from the tenant `demo`, in the storage that `wrangler dev` will use. */
export async function seed(persist: string): Promise<void> {
  const server = await startServer({ script: await bundle(), persist });
  const headers = { authorization: `Bearer ${ADMIN_TOKEN}`, "content-type": "application/x-ndjson" };
  try {
    for (const [name, file] of Object.entries(SAMPLES)) {
      const graph = `${server.url}/v1/tenants/demo/graphs/${name}`;
      if ((await fetch(graph, { headers })).status !== 404) continue;
      const reply = await fetch(`${graph}/import`, {
        method: "POST",
        headers,
        body: readFileSync(join(ROOT, "seed", file)),
      });
      if (!reply.ok) throw new Error(`Could not load ${name}: ${await reply.text()}`);
    }
  } finally {
    await server.stop();
  }
}
