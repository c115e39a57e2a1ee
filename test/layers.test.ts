import { globSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";

const SOURCE = join(import.meta.dirname, "../src");

test("each folder imports only from those below it in docs/architecture.md", () => {
  const page = readFileSync(join(SOURCE, "../docs/architecture.md"), "utf8");
  const layers = Array.from(page.matchAll(/^\| `([a-z]+)` +\|/gm), ([, folder]) => folder);
  const upward = globSync(`{${layers}}/**/*.ts`, { cwd: SOURCE }).flatMap((file) => {
    const imports = readFileSync(join(SOURCE, file), "utf8").matchAll(/^import (type )?[^;]*?"(\.[^"]+)";/gm);
    return [...imports].flatMap(([, typeOnly, path]) => {
      const [from, to] = [file, relative(SOURCE, join(SOURCE, dirname(file), path))].map((part) => part.split(sep)[0]);
      const isSyntaxTree = from === "binder" && to === "language" && typeOnly;
      return layers.includes(to) && layers.indexOf(to) < layers.indexOf(from) && !isSyntaxTree
        ? [`${file} → ${path}`]
        : [];
    });
  });
  expect(layers).toContain("common");
  expect(upward).toEqual([]);
});
