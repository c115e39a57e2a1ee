import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { Grammar } from "../../src/language/grammar.ts";
import { parse } from "../../src/language/index.ts";
import { RESERVED } from "../../src/language/surroundings.ts";

/** The grammar's keywords, and the words of its phrases. */
const WORDS = [...new Grammar().keywords, ..."CURRENT DEPTH GROUPING LIST ORDINALITY ROW SETS WEIGHT".split(" ")]
  .filter((word) => !RESERVED.has(word))
  .map((word) => word.toLowerCase());

/** Holds every word that gives some other word a special meaning. */
const DISTANT = `(WITH RECURSIVE r AS (SELECT 1 AS n) WITH DEPTH
  SELECT SUM(n) OVER (ROWS CURRENT ROW), FROM r TABLESAMPLE SYSTEM (1 PERCENT) WITH WEIGHT, UNNEST(LIST[1]) WITH OFFSET
  GROUP BY GROUPING SETS (n))`;

const USES = `MATCH (§ IS L) FOR § IN xs LET § = 1, y = § WITH § FILTER § AND z
  RETURN 0, §, 1 - §, § + LOCAL DATE '2020-01-01', §[0] AS y, § AS z`;

function parses(query: string) {
  try {
    parse(query, "iso", DEFAULT_LIMITS);
    return true;
  } catch (error) {
    if (error.code !== "syntax_error") throw error;
    return false;
  }
}

test("a word that is not reserved can be a variable, whatever stands elsewhere in the query", () => {
  const refused = WORDS.filter((word) => {
    const uses = USES.replaceAll("§", word);
    return !parses(uses) || !parses(`FOR far IN [${DISTANT}] ${uses}`);
  });
  expect(WORDS.length).toBeGreaterThan(100);
  expect(refused).toEqual([]);
});
