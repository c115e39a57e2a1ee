// Makes a fresh clone ready: installs the dependencies if they are missing or outdated. It needs only Node.js 20.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const modifiedAt = (path) => statSync(new URL(`../${path}`, import.meta.url), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modifiedAt("node_modules/.package-lock.json") < modifiedAt("package-lock.json")) {
  execSync("npm install --include=dev --no-audit --no-fund", { cwd: new URL("..", import.meta.url), stdio: "inherit" });
}
