// Builds what the npm package ships besides the console: the Worker, the clients, the command and their types.
import { execSync } from "node:child_process";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildLocal, sharedClient } from "./lib/bundles.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

execSync("tsc -p src/cli", { stdio: "inherit" });
execSync("tsc --noEmit false --declaration --emitDeclarationOnly --rootDir src --outDir dist", { stdio: "inherit" });
chmodSync("dist/cli/main.js", 0o755);

/** An external import would be hoisted to the top, and so loaded before any graph needs it. */
const inlinedProtobuf = {
  name: "inlined-protobuf",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^@bufbuild\/protobuf/ }, ({ path }) => ({
      path: fileURLToPath(import.meta.resolve(path)),
      sideEffects: false,
    })),
};
await build({
  entryPoints: ["src/index.ts"],
  outfile: "dist/index.js",
  bundle: true,
  format: "esm",
  target: "es2024",
  packages: "external",
  external: ["cloudflare:*"],
  plugins: [sharedClient("./client/index.js"), inlinedProtobuf],
  banner: { js: "/*! Includes @bufbuild/protobuf, Copyright Buf Technologies, Inc. (Apache-2.0 AND BSD-3-Clause) */" },
});
await buildLocal("dist/local/index.js", [sharedClient("../client/index.js")]);

// With this the package deploys as it is.
const config = readFileSync("wrangler.toml", "utf8")
  .replace("src/index.ts", "index.js")
  .replace("dist/console", "console");
writeFileSync("dist/wrangler.toml", config);
