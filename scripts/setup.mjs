// Makes a fresh clone ready: installs the dependencies if they are missing or outdated. It needs only Node.js 20.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const modifiedAt = (path) => statSync(new URL(`../${path}`, import.meta.url), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modifiedAt("node_modules/.package-lock.json") < modifiedAt("package-lock.json")) {
  console.log("Installing the dependencies…");
  // npm would warn of each tool that needs a later Node.js than 20, though they run on the one that is installed here.
  const command = "npm install --include=dev --no-audit --no-fund --loglevel=error";
  execSync(command, { cwd: new URL("..", import.meta.url), stdio: "inherit" });
}
