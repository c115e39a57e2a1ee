// Builds the console into dist/console, which Wrangler serves as static assets, or into the folder that is given.
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { readVocabulary } from "./lib/bundles.mjs";

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
const outdir = process.argv[2] ?? path("dist/console");

/** The package's unused table of codecs compiles WebAssembly as it loads, which the page's policy forbids. */
const withoutWebAssembly = {
  name: "without-webassembly",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\/compressors\.js$/ }, ({ resolveDir }) => ({
      path: join(resolveDir, "compressors.js"),
      sideEffects: false,
    })),
};

rmSync(join(outdir, "chunks"), { recursive: true, force: true });
cpSync(path("src/console/static"), outdir, { recursive: true });
await build({
  entryPoints: [
    { in: path("src/console/main.ts"), out: "console" },
    { in: path("src/console/styles/index.css"), out: "console" },
  ],
  outdir,
  // The readers of GraphML, JSON and Parquet are fetched only for a file that needs them.
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
  define: { BUILT_VOCABULARY: JSON.stringify(await readVocabulary()) },
  plugins: [withoutWebAssembly],
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2023",
});
