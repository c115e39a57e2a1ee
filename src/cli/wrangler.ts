import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "./command.ts";
import { installedAt, manifestIn } from "./installation.ts";

/** The last Wrangler that runs on Node.js 20, and the oldest that is known to run this Worker. */
export const WRANGLER_VERSION = "4.86.0";

/** Wrangler then contacts Cloudflare only to deploy, unless the user's environment says otherwise. */
export function wranglerEnvironment(): NodeJS.ProcessEnv {
  return { CLOUDFLARE_CF_FETCH_ENABLED: "false", WRANGLER_SEND_METRICS: "false", ...process.env };
}

/**
 * The script of a Wrangler that can serve the Worker: the project's own, or else one that is installed in `tools`.
 * It is no dependency of this package, since an app that uses only the client would not want its 200 MB.
 */
export function findWrangler(project: string, tools: string): string {
  const fetched = join(tools, "node_modules/wrangler");
  const usable = [installedAt(project, "wrangler"), fetched].find((folder) => folder !== null && isUsable(folder));
  if (!usable) {
    process.stderr.write(`Installing Wrangler ${WRANGLER_VERSION} in ${tools}, for the first start only…\n`);
    mkdirSync(tools, { recursive: true });
    writeFileSync(join(tools, "package.json"), JSON.stringify({ dependencies: { wrangler: WRANGLER_VERSION } }));
    npmInstall(tools, "--prefix .", "--ignore-scripts");
  }
  return join(usable ?? fetched, "bin/wrangler.js");
}

/** Warnings are left out, since nearly all are about the engines that some dependency would prefer. */
export function npmInstall(folder: string, ...flags: readonly string[]): void {
  const command = ["npm install --include=dev --no-audit --no-fund --loglevel=error", ...flags].join(" ");
  const { status } = spawnSync(command, { cwd: folder, shell: true, stdio: ["ignore", process.stderr, "inherit"] });
  if (status !== 0) throw new Failure(`npm install failed in ${folder}`);
}

function isUsable(folder: string): boolean {
  const { version = "0", engines } = manifestIn(folder) ?? {};
  const oldestNode = /[\d.]+/.exec(engines?.node ?? "")?.[0] ?? "0";
  return isAtLeast(version, WRANGLER_VERSION) && isAtLeast(process.versions.node, oldestNode);
}

function isAtLeast(version: string, oldest: string): boolean {
  return version.localeCompare(oldest, "en", { numeric: true }) >= 0;
}
