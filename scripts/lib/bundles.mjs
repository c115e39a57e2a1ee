import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** Keeps to one copy of the client, at `path`, so that its classes are the same through every entry. */
export function sharedClient(path) {
  return {
    name: "shared-client",
    setup: (bundler) => bundler.onResolve({ filter: /\/client\/index\.ts$/ }, () => ({ path, external: true })),
  };
}

/** Builds `durable-gql/local` with its dependencies inside, so that a browser can load it as it is. */
export async function buildLocal(outfile, plugins = []) {
  await build({
    absWorkingDir: fileURLToPath(new URL("../..", import.meta.url)),
    entryPoints: ["src/local/index.ts"],
    outfile,
    bundle: true,
    format: "esm",
    target: "es2023",
    alias: { "cloudflare:workers": "./src/local/workers.ts" },
    inject: ["src/local/polyfills.js"],
    plugins,
    banner: { js: "/*! Includes core-js (MIT), and the dependencies in package.json under their own licences */" },
  });
}

/** The words that the console and the shell complete. Node.js 20 cannot import TypeScript, so they are bundled first. */
export async function readVocabulary() {
  const entryPoints = [fileURLToPath(new URL("vocabulary.ts", import.meta.url))];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: "esm", write: false });
  const loaded = await import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`);
  return loaded.vocabulary;
}
