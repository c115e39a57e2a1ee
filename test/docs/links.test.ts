import { existsSync, globSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { proseOf, ROOT } from "../support/markdown.ts";

const PAGES = globSync("**/*.md", { cwd: ROOT, exclude: ["**/node_modules", "dist", "coverage"] });

function relativeLinks(page: string): string[] {
  const prose = proseOf(page).replace(/(`+).*?\1/g, "");
  return Array.from(prose.matchAll(/\]\(([^)\s]+)\)/g), ([, link]) => link).filter((link) => !/^\w+:/.test(link));
}

/** As GitHub makes them from the headings. */
function anchorsOf(page: string): string[] {
  const headings = Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\p{L}\p{N}_ -]/gu, "").replaceAll(" ", "-"));
}

function resolves(page: string, link: string): boolean {
  const [path, anchor] = link.split("#");
  const target = path === "" ? page : join(dirname(page), path);
  return existsSync(join(ROOT, target)) && (anchor === undefined || anchorsOf(target).includes(anchor));
}

test.each(PAGES)("every relative link of %s leads to a file, and to its heading", (page) => {
  expect(relativeLinks(page).filter((link) => !resolves(page, link))).toEqual([]);
});

test("the README links to every page of the docs, and every recipe", () => {
  const linked = relativeLinks("README.md");
  expect(PAGES.filter((page) => /^(docs|examples)\//.test(page) && !linked.includes(page))).toEqual([]);
});
