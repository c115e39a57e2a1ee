// Makes a fresh clone ready: installs the dependencies if they are missing or outdated. It needs only Node.js 20.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const modifiedAt = (path) => statSync(new URL(`../${path}`, import.meta.url), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modifiedAt("node_modules/.package-lock.json") < modifiedAt("package-lock.json")) {
  console.log("Installing the dependencies…");
  // Node.js 20 would draw a warning for each tool that wants a later one, though they all run on the one installed here.
  const command = "npm install --include=dev --no-audit --no-fund --loglevel=error";
  execSync(command, { cwd: new URL("..", import.meta.url), stdio: "inherit" });
}
