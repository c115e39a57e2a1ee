// Runs `wrangler deploy`. A deployment refuses every request until it has an admin token.
import { once } from "node:events";
import { wrangler } from "./lib/wrangler.ts";

const args = process.argv.slice(2);
const [code] = await once(wrangler(["deploy", ...args]), "exit");
if (code === 0 && !args.includes("--dry-run")) {
  console.log(
    "\nAfter the first deploy, set an admin token of 16 characters or more:\n\n  npx wrangler secret put ADMIN_TOKEN\n",
  );
}
process.exitCode = code;
