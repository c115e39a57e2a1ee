import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Failure } from "./command.ts";

export interface Manifest {
  readonly name?: string;
  readonly private?: boolean;
  readonly type?: string;
  readonly version?: string;
  readonly engines?: { readonly node?: string };
  readonly scripts?: Readonly<Record<string, string>>;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
  readonly cloudflare?: object;
}

/** Where this package is installed. */
export const PACKAGE_ROOT = resolve(fileURLToPath(new URL("../..", import.meta.url)));

/** A folder's package.json, or null if it has none. */
export function manifestIn(folder: string): Manifest | null {
  const path = join(folder, "package.json");
  if (!existsSync(path)) return null;
  const text = readFileSync(path, "utf8").replace(/^\ufeff/, "");
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Failure(`${path} is not JSON: ${(error as Error).message}`);
  }
}

/** Where Node.js would find a package from `folder`, or null. */
export function installedAt(folder: string, name: string): string | null {
  const candidate = join(folder, "node_modules", name);
  if (existsSync(join(candidate, "package.json"))) return candidate;
  return dirname(folder) === folder ? null : installedAt(dirname(folder), name);
}

/** The package's own Wrangler configuration, for a Worker of this name, entry and console. */
export function wranglerConfig(settings: Readonly<Record<"name" | "main" | "directory", string>>): string {
  let config = readFileSync(join(PACKAGE_ROOT, "dist/wrangler.toml"), "utf8");
  // The first line that sets each key is the Worker's own. Later ones belong to its bindings.
  for (const [key, value] of Object.entries(settings)) {
    config = config.replace(new RegExp(`^${key} = .*`, "m"), () => `${key} = ${JSON.stringify(value)}`);
  }
  return config;
}
