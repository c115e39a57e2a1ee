// Builds what the npm package ships besides the console: the Worker, the clients, the command and their types.
import { execSync } from "node:child_process";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildLocal, readVocabulary, sharedClient } from "./lib/bundles.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

execSync("tsc -p src/cli", { stdio: "inherit" });
execSync("tsc --noEmit false --declaration --emitDeclarationOnly --rootDir src --outDir dist", { stdio: "inherit" });
chmodSync("dist/cli/main.js", 0o755);
writeFileSync("dist/cli/shell/vocabulary.js", `export const vocabulary = ${JSON.stringify(await readVocabulary())};\n`);

/** As external imports, these would be hoisted to the top, and so loaded before any request needs them. */
const LAZY_PACKAGES = ["@bufbuild/protobuf", "@modelcontextprotocol/server"];
const NOTICE = `/*! Includes @bufbuild/protobuf, Copyright Buf Technologies, Inc. (Apache-2.0 AND BSD-3-Clause),
 * the Model Context Protocol SDK (Apache-2.0 AND MIT) and @opentelemetry/api (Apache-2.0) */`;
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
await build({
  entryPoints: ["src/index.ts"],
  outfile: "dist/index.js",
  bundle: true,
  format: "esm",
  target: "es2024",
  conditions: ["workerd"],
  external: ["cloudflare:*", ...Object.keys(dependencies).filter((name) => !LAZY_PACKAGES.includes(name))],
  plugins: [sharedClient("./client/index.js")],
  banner: { js: NOTICE },
});
await buildLocal("dist/local/index.js", [sharedClient("../client/index.js")]);

// With this the package deploys as it is.
const config = readFileSync("wrangler.toml", "utf8")
  .replace("src/index.ts", "index.js")
  .replace("dist/console", "console");
writeFileSync("dist/wrangler.toml", config);
