// Serves mounted-worker.ts in workerd, with a build of the console that no other test file can disturb.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { ADMIN_TOKEN, bundle, startServer } from "../../scripts/lib/local-server.ts";
import { ROOT } from "../../scripts/lib/wrangler.ts";
import { Client } from "../../src/client/index.ts";
import { finished, page, useBrowser } from "./page.ts";

export let site = null;

export const clientOf = (tenant) => new Client({ url: `${site.url}/graph`, tenant, token: ADMIN_TOKEN });

/** The tenant `demo` has the sample graphs. */
export function useMountedSite() {
  const directory = mkdtempSync(join(tmpdir(), "durable-gql-console-"));
  beforeAll(async () => {
    execFileSync(process.execPath, [join(ROOT, "scripts/build-console.mjs"), directory]);
    const assets = { directory, binding: "ASSETS", run_worker_first: true, routerConfig: { has_user_worker: true } };
    site = await startServer({ script: await bundle("test/browser/mounted-worker.ts"), worker: { assets } });
    for (const graph of ["FinGraph", "Social"])
      await clientOf("demo").import(readFileSync(join(ROOT, `seed/${graph.toLowerCase()}.ndjson`)), { graph });
  });
  afterAll(async () => {
    await site?.stop();
    rmSync(directory, { recursive: true, force: true });
  });
  useBrowser(() => site.url);
}

/** Follows a link that signs in, and waits for the console to settle. */
export async function signIn(tenant = "demo", token = ADMIN_TOKEN) {
  await page.goto("about:blank");
  await page.goto(`${site.url}/graph/#tenant=${tenant}&token=${token}`);
  await loaded();
}

export async function loaded() {
  await page.waitForSelector("#sidebar > *, #messages .error", { state: "attached" });
  await finished();
}
