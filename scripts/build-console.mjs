// Builds the console into dist/console, which Wrangler serves as static assets.
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));

/** The package's unused table of codecs compiles WebAssembly as it loads, which the page's policy forbids. */
const withoutWebAssembly = {
  name: "without-webassembly",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\/compressors\.js$/ }, ({ resolveDir }) => ({
      path: join(resolveDir, "compressors.js"),
      sideEffects: false,
    })),
};

rmSync(path("dist/console/chunks"), { recursive: true, force: true });
cpSync(path("src/console/static"), path("dist/console"), { recursive: true });
await build({
  entryPoints: { console: path("src/console/main.ts") },
  outdir: path("dist/console"),
  // The readers of GraphML, JSON and Parquet are fetched only for a file that needs them.
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
  plugins: [withoutWebAssembly],
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2023",
});
