// Builds what the npm package ships besides the console: the Worker, the client, the command and their types.
import { execSync } from "node:child_process";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

execSync("tsc -p src/cli", { stdio: "inherit" });
execSync("tsc --noEmit false --declaration --emitDeclarationOnly --rootDir src --outDir dist", { stdio: "inherit" });
chmodSync("dist/cli/main.js", 0o755);

/** One copy of the client, so that its classes are the same through either entry. */
const sharedClient = {
  name: "shared-client",
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/client\/index\.ts$/ }, () => ({ path: "./client/index.js", external: true })),
};
await build({
  entryPoints: ["src/index.ts"],
  outfile: "dist/index.js",
  bundle: true,
  format: "esm",
  target: "es2024",
  packages: "external",
  external: ["cloudflare:*"],
  plugins: [sharedClient],
});

// With this the package deploys as it is.
const config = readFileSync("wrangler.toml", "utf8")
  .replace("src/index.ts", "index.js")
  .replace("dist/console", "console");
writeFileSync("dist/wrangler.toml", config);
