// Builds the console into dist/console, which Wrangler serves as static assets.
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));

cpSync(path("src/console/static"), path("dist/console"), { recursive: true });
await build({
  entryPoints: [path("src/console/main.ts")],
  outfile: path("dist/console/console.js"),
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2023",
});
