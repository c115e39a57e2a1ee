import { expect, test } from "vitest";
import { DIALECTS } from "../../src/common/dialect.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { functionNames } from "../../src/functions/index.ts";
import { parse } from "../../src/language/index.ts";
import { PROCEDURES } from "../../src/procedures/index.ts";
import { languageFiles } from "../support/language-file.ts";

// docs/functions.md is written from the same registries, so these are the documented names.

test.each(DIALECTS)("in %s, a call of every function parses as that call", (dialect) => {
  const calledIn = (query: string) => {
    try {
      return parse(query, dialect, DEFAULT_LIMITS).statement.blocks[0].first.result.items[0].value.name;
    } catch (error) {
      return error.message;
    }
  };
  const names = functionNames();
  expect(names.map((name) => calledIn(`RETURN ${name.toLowerCase()}(x, y)`))).toEqual(names);
});

test("every function and procedure is called by a language test that expects rows", () => {
  const cases = languageFiles().flatMap(({ cases }) => cases);
  const queries = cases.filter(({ expected }) => expected?.rows?.length > 0).map(({ query }) => query.toUpperCase());
  const called = new Set(queries.flatMap((query) => query.match(/[\w.]+(?=\()/g) ?? []));
  const names = [...functionNames(), ...PROCEDURES.map(({ name }) => name.toUpperCase())];
  expect(names.filter((name) => !called.has(name))).toEqual([]);
});
