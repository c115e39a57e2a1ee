import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { join } from "node:path";

export const ROOT = join(import.meta.dirname, "../..");

export function newAdminToken(): string {
  return randomBytes(24).toString("base64url");
}

export function wrangler(args: readonly string[], stdio: StdioOptions = "inherit"): ChildProcess {
  const env = { CLOUDFLARE_CF_FETCH_ENABLED: "false", WRANGLER_SEND_METRICS: "false", ...process.env };
  return spawn(process.execPath, [join(ROOT, "node_modules/wrangler/bin/wrangler.js"), ...args], {
    cwd: ROOT,
    env,
    stdio,
  });
}
