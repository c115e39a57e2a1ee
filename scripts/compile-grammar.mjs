// Compiles grammar/*.ne into src/language/generated, so that the Worker ships no grammar compiler.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const sources = join(root, "grammar");
const folder = join(root, "src/language/generated");
const output = join(folder, "grammar.js");

const modifiedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const isStale = readdirSync(sources).some((file) => modifiedAt(join(sources, file)) >= modifiedAt(output));

if (isStale) {
  mkdirSync(folder, { recursive: true });
  const compiler = createRequire(import.meta.url).resolve("nearley/bin/nearleyc.js");
  const draft = `${output}.${process.pid}`;
  // Nearley's @include does not pass on macros, so the files are joined instead.
  const files = new Set(["main.ne", ...readdirSync(sources).sort()]);
  const input = [...files].map((file) => readFileSync(join(sources, file), "utf8")).join("\n");
  execFileSync(process.execPath, [compiler, "--out", draft], { input, stdio: ["pipe", "inherit", "inherit"] });
  renameSync(draft, output);
  writeFileSync(
    join(folder, "grammar.d.ts"),
    'declare const grammar: import("../grammar.ts").CompiledGrammar;\nexport default grammar;\n',
  );
}
