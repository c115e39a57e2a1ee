import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { GqlError } from "../../src/common/errors.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { prepare, runQuery } from "../../src/engine/index.ts";
import { typeName } from "../../src/values/type.ts";
import { fromExactJson, resultJson } from "../../src/values/wire/index.ts";
import { checkCase, graphFor } from "../support/language-check.ts";
import { languageFiles } from "../support/language-file.ts";
import { MemoryGraph, type QueryOptions } from "../support/memory-graph.ts";

// Texts that differ only in their literals share a plan. Each must still do just what it does with a plan of its own.

const SEED = Number(process.env.SEED ?? 1);
const VARIANTS = Number(process.env.RUNS ?? 4);
/** A changed number can ask for a great deal of work. */
const LIMITS = { ...DEFAULT_LIMITS, steps: 200_000 };

/** All that a sender can see of a statement, which is then rolled back. Runs of one plan have the same `plan`. */
function attempt(
  graph: MemoryGraph | null,
  text: string,
  { params = {}, ...options }: QueryOptions,
  sharesPlans = true,
) {
  const budget = new Budget(LIMITS);
  let view = null;
  try {
    const parameters = new Map(Object.entries(params).map(([name, value]) => [name, fromExactJson(value, LIMITS)]));
    const { writes } = prepare(text, options.dialect, LIMITS);
    view = graph && (writes ? graph.store.begin(budget) : graph.store.read(budget));
    const result = runQuery({ text, parameters, sharesPlans, ...options }, view, budget);
    const rows = [];
    for (let row = result.nextRow(); row !== null; row = result.nextRow()) rows.push(resultJson(row, view));
    const columns = result.columns.map(({ name, type }) => `${name} ${typeName(type)}`);
    return { plan: result.columns, seen: { columns, rows, warnings: result.warnings, counts: view?.counts } };
  } catch (error) {
    if (!(error instanceof GqlError)) throw error;
    const { code, message, hint, place } = error;
    return { plan: null, seen: { code, message, hint, place: `${place?.line}:${place?.column}` } };
  } finally {
    view?.rollback?.();
    view?.close?.();
    budget.close();
  }
}

const LITERAL = /'[^'\\\n]*'|"[^"\\\n]*"|`[^`]*`|[\w$@]*[A-Za-z_$@]\w*|\d+\.\d+|\d+/g;
const VOLATILE =
  /RAND|UUID|CURRENT_|NOW|LOCAL_|SAMPLE|ANONYMIZ|PRIVACY |PROFILE|ANALYZE|(?:DATE|TIME|TIMESTAMP)\s*\(\s*\)/i;
const STRINGS = ["", "a", "Alex", "2020-01-01", "12", "%a_", "a longer string, which moves what follows", "$.a", "DAY"];
const INTEGERS = ["0", "1", "2", "3", "7", "100", "9223372036854775807", "9223372036854775808"];
const FLOATS = ["0.0", "0.5", "1.0", "2.50", "1.000000001", "1e308", "1e999"];

/** The query with about half of its literals changed, at times to another of its own, and perhaps on a new line. */
function variantsOf(query: string, seed: number): string[] {
  const own = query.match(LITERAL) ?? [];
  const choices = (literal: string): string[] => {
    if (/^['"]/.test(literal)) return [...STRINGS.map((text) => `'${text}'`), ...own.filter((o) => /^['"]/.test(o))];
    if (/^\d+$/.test(literal)) return [...INTEGERS, ...own.filter((other) => /^\d+$/.test(other))];
    return /^\d+\.\d+$/.test(literal) ? FLOATS : [literal];
  };
  const literals = own.map((literal) => fc.oneof(fc.constant(literal), fc.constantFrom(...choices(literal))));
  const variant = fc
    .tuple(fc.constantFrom("", "  ", "\n"), ...literals)
    .map(([margin, ...texts]) => margin + query.replace(LITERAL, () => texts.shift()));
  return fc.sample(variant, { seed, numRuns: VARIANTS, unbiased: true });
}

test("the language tests, with other literals, answer as they do with plans of their own", () => {
  let compared = 0;
  let shared = 0;
  for (const { file, seed, cases } of languageFiles()) {
    const graph = graphFor(seed);
    for (const languageCase of cases) {
      const { query, options, line } = languageCase;
      const textsByPlan = new Map<unknown, string>();
      for (const text of VOLATILE.test(query) ? [] : [query, ...variantsOf(query, SEED * 10_000 + line)]) {
        const [ours, own] = [true, false].map((sharesPlans) => attempt(graph, text, options, sharesPlans));
        if (ours.seen.code === "limit_exceeded" || own.seen.code === "limit_exceeded") continue;
        expect(ours.seen, `${file}:${line}: ${text}`).toEqual(own.seen);
        compared++;
        if (ours.plan !== null && (textsByPlan.get(ours.plan) ?? text.trim()) !== text.trim()) shared++;
        textsByPlan.set(ours.plan, text.trim());
      }
      checkCase(graph, languageCase, true);
    }
  }
  expect(compared).toBeGreaterThan(500 * VARIANTS);
  expect(shared).toBeGreaterThan(100 * VARIANTS);
});

describe("two texts", () => {
  const graph = new MemoryGraph();
  graph.query(`INSERT (:P {k: 1, name: 'Ann', born: DATE '1990-01-01', share: NUMERIC '0.1'})
    -[:R]->(:P {k: 2, name: 'Bob', born: DATE '2010-01-01', share: NUMERIC '0.3'})-[:R]->(:P {k: 3, name: 'Cy'})`);
  graph.query("CREATE INDEX by_name ON P (name)");

  function sharePlan(template: string, ...values: string[]) {
    const [first, second] = values.map((value) => {
      const text = template.replace("?", value);
      const run = attempt(graph, text, {});
      expect(run.seen).toEqual(attempt(graph, text, {}, false).seen);
      expect(run.seen.code).toBeUndefined();
      return run;
    });
    expect(first.seen).not.toEqual(second.seen);
    return first.plan === second.plan;
  }

  test.each([
    ["MATCH (p:P {k: ?}) RETURN p.name", "1", "2"],
    ["MATCH (p:P) WHERE p.name = ? RETURN p.k LIMIT 5", "'Ann'", "'Cy'"],
    ["MATCH (p:P) WHERE p.k IN [?, 3] RETURN p.k ORDER BY 1", "1", "2"],
    ["MATCH (p:P) WHERE p.k BETWEEN ? AND 3 RETURN COUNT(*)", "1", "2"],
    ["MATCH (p:P) WHERE p.name STARTS WITH ? RETURN p.k", "'A'", "'Bo'"],
    ["MATCH (p:P {k: 1}) SET p.k = p.k + ? RETURN p.k", "1", "-20"],
    ["INSERT (p:P {at: ?}) RETURN p.at", "-1.5", "-22.25"],
    ["MERGE (p:P {k: ?}) RETURN p.name", "1", "9"],
    ["SELECT k FROM P WHERE LOWER(name) = LOWER(?)", "'ANN'", "'bob'"],
  ])("share a plan: %s", (template, ...values) => expect(sharePlan(template, ...values)).toBe(true));

  test.each([
    ["a column's name", "RETURN 1 + ?", "1", "2"],
    ["an ordinal", "SELECT k, -k FROM P ORDER BY ?", "1", "2"],
    ["a limit", "MATCH (p:P) RETURN p.k LIMIT ?", "1", "2"],
    ["a quantifier", "MATCH ()-[]->{?}() RETURN COUNT(*)", "1", "2"],
    ["text that is read as a date", "SELECT k FROM P WHERE born < ?", "'2000-01-01'", "'2020-01-01'"],
    ["digits that are read as a NUMERIC", "SELECT k FROM P WHERE share = ?", "0.1", "0.3"],
    ["a cast that is folded", "RETURN CAST(? AS INT64) AS x", "'1'", "'2'"],
    ["a field's position", "SELECT STRUCT(1, 'a')[OFFSET(?)]", "0", "1"],
    ["its type", "RETURN ? AS x", "1", "1.5"],
  ])("do not where the literal decides %s", (_, template, ...values) =>
    expect(sharePlan(template, ...values)).toBe(false),
  );

  test("are each explained with their own literals", () => {
    const explained = (k: number) => attempt(graph, `EXPLAIN MATCH (p:P {k: ${k}}) RETURN p`, {}).seen.rows.join();
    expect([explained(71), explained(72)]).toEqual([expect.stringContaining("71"), expect.stringContaining("72")]);
  });

  test("that group by an expression are each checked against their own keys", () => {
    const grouped = (n: number) => attempt(graph, `SELECT k + 1 FROM P GROUP BY k + ${n}`, {}).seen.code;
    expect([grouped(1), grouped(2), grouped(1)]).toEqual([undefined, "invalid_query", undefined]);
  });

  test("report an error of their one plan each at its own place", () => {
    const placeOf = (text: string) => attempt(graph, text, {}).seen.place;
    expect(placeOf("RETURN 'a' AS a, 1 / 0 AS b")).toBe("1:20");
    expect(placeOf("RETURN 'abc' AS a,\n (100) / 0 AS b")).toBe("2:8");
  });

  test("of two tenants with no graph share a plan that holds neither's values", () => {
    const [first, second] = ["secret", "other"].map((text) => attempt(null, `RETURN '${text}' AS x`, {}));
    expect(second.plan).toBe(first.plan);
    expect(second.seen.rows).toEqual(['["other"]']);
  });

  test("cannot reach a literal through a parameter", () => {
    expect(attempt(graph, "RETURN 'mine' AS x", { params: { "`0": "other" } }).seen.rows).toEqual(['["mine"]']);
  });
});
