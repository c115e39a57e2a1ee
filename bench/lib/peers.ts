import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";

export const BENCH = resolve(import.meta.dirname, "..");

const require = createRequire(join(BENCH, "package.json"));

/** The main file of a package of `bench/package.json`, which is installed when it is first needed. */
export function resolvePeer(name: string): string {
  if (!existsSync(join(BENCH, "node_modules", name))) execSync("npm ci", { cwd: BENCH, stdio: ["ignore", 2, 2] });
  return require.resolve(name);
}

export function requirePeer(name: string): ReturnType<NodeJS.Require> {
  return require(resolvePeer(name));
}
