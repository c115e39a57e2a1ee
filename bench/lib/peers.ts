import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";

const BENCH = resolve(import.meta.dirname, "..");

/** A package of `bench/package.json`, which is installed when it is first needed. */
export function requirePeer(name: string): ReturnType<NodeJS.Require> {
  if (!existsSync(join(BENCH, "node_modules", name))) execSync("npm ci", { cwd: BENCH, stdio: ["ignore", 2, 2] });
  return createRequire(join(BENCH, "package.json"))(name);
}
