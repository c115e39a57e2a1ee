// `npm run watch [-- PATH]`: runs the unit tests again whenever a file that they use changes, the grammar included.
import { spawn, spawnSync } from "node:child_process";
import { watch } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");

/** A grammar that does not compile is reported, and the last good parser stays in place. */
function compileGrammar(): void {
  spawnSync(process.execPath, [join(root, "scripts/compile-grammar.mjs")], { stdio: "inherit" });
}

compileGrammar();
watch(join(root, "grammar"), compileGrammar);

const args = [
  join(root, "node_modules/vitest/vitest.mjs"),
  "watch",
  "--project=unit",
  "--project=engine",
  ...process.argv.slice(2),
];
const vitest = spawn(process.execPath, args, { cwd: root, stdio: "inherit" });
vitest.on("exit", (code) => process.exit(code ?? 1));
process.on("SIGTERM", () => vitest.kill());
