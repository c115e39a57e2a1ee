// Runs `wrangler deploy`. A deployment refuses every request until it has an admin token.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { wranglerEnvironment } from "../src/cli/wrangler.ts";
import { ROOT, WRANGLER } from "./lib/wrangler.ts";

const args = process.argv.slice(2);
const wrangler = spawn(process.execPath, [WRANGLER, "deploy", ...args], {
  cwd: ROOT,
  env: wranglerEnvironment(),
  stdio: "inherit",
});
const [code] = await once(wrangler, "exit");
if (code === 0 && !args.includes("--dry-run")) {
  console.log(
    "\nAfter the first deploy, set an admin token of 16 characters or more:\n\n  npx wrangler secret put ADMIN_TOKEN\n",
  );
}
process.exitCode = code;
