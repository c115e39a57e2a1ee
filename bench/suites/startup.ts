import { gzipSync } from "node:zlib";
import { startServer } from "../../scripts/lib/local-server.ts";
import type { Table } from "../lib/report.ts";
import { bundleFrom } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";
import { median } from "../lib/timing.ts";

const STARTS = 5;
const EMPTY_WORKER =
  "export class GraphObject {}; export class TenantObject {}; export default { fetch: () => new Response() };";

/** Start-up is what the bundle adds to the time that workerd takes to be ready: compiling it, and running its top level. */
export async function startupSuite({ checkout }: Settings): Promise<Table[]> {
  const script = await bundleFrom(checkout);
  const [ours, empty]: number[][] = [[], []];
  for (let start = 0; start < STARTS; start++) {
    ours.push(await timeToReady(script));
    empty.push(await timeToReady(EMPTY_WORKER));
  }
  const row = {
    "Start-up, ms": median(ours) - median(empty),
    "Bundle, KiB gzipped": Math.round(gzipSync(script).length / 1024),
  };
  return [{ title: "Start-up and size", rows: [row] }];
}

async function timeToReady(script: string): Promise<number> {
  const start = performance.now();
  const server = await startServer({ script });
  await fetch(`${server.url}/health`);
  const ms = performance.now() - start;
  await server.stop();
  return ms;
}
