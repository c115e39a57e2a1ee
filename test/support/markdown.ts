import { globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

export const ROOT = join(import.meta.dirname, "../..");

/** The folders of the example apps. Like every path here, they are relative to the repository. */
export const RECIPES = globSync("examples/*/demo.js", { cwd: ROOT }).map(dirname);

const FENCED = /^( *)```(\S*)\n(.*?)^\1```$/gms;

export function readPage(path: string): string {
  return readFileSync(join(ROOT, path), "utf8");
}

export function codeBlocks(page: string): { language: string; code: string }[] {
  return Array.from(readPage(page).matchAll(FENCED), ([, , language, code]) => ({ language, code }));
}

/** A page without its code blocks. */
export function proseOf(page: string): string {
  return readPage(page).replace(FENCED, "");
}
