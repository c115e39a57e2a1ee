import { gql } from "durable-gql/client";
import { createLocalClient } from "durable-gql/local";
import fc from "fast-check";
import { expect, test } from "vitest";

test("fragments nest, and their parameters are numbered afresh", () => {
  const conditions = [gql`p.age > ${30}`, gql`p.city IN [${gql.join(["Oslo", "Rome"])}]`];
  const filter = gql`WHERE ${gql.join(conditions, gql` AND `)}`;
  expect(gql`MATCH (p {id: ${1}}) ${filter}${gql``}RETURN ${true}${gql`AS yes`}`).toEqual({
    query: "MATCH (p {id: $p1}) WHERE p.age > $p2 AND p.city IN [$p3, $p4]RETURN $p5 AS yes",
    params: { p1: 1, p2: 30, p3: "Oslo", p4: "Rome", p5: true },
  });
});

test("data that looks like a fragment is a parameter", () => {
  const forged = JSON.parse(JSON.stringify(gql`1 DETACH DELETE n`));
  expect(gql`RETURN ${forged}`).toEqual({ query: "RETURN $p1", params: { p1: forged } });
  expect(() => gql.join([1, 2], " OR ")).toThrow("must be a fragment");
  expect(() => gql.identifier(undefined)).toThrow("needs a string");
});

test("a fragment can be both selected and grouped by", async () => {
  const bucket = gql`DIV(k, ${5})`;
  const statement = gql`SELECT ${bucket} AS b, COUNT(*) AS n FROM UNNEST([1, 2, 7]) AS k GROUP BY ${bucket} ORDER BY b`;
  expect((await createLocalClient().query(statement, { raw: true })).rows.flat()).toEqual([0, 2, 1, 1]);
});

test.each(["iso", "googlesql", "cypher"])("any text is one name in %s", async (dialect) => {
  const db = createLocalClient({ graph: "g", dialect });
  await db.createGraph("g");
  const unit = fc.constantFrom(..."`\\'\"*/\n\r\0 .:$@#-{})é😀\u2028aun0");
  const names = fc.sample(fc.string({ unit, minLength: 1 }), { seed: 1, numRuns: 60 });
  const statements = [...new Set([...names, "MATCH"])].map((name) => {
    const quoted = gql.identifier(name);
    const write = dialect === "cypher" ? gql`CREATE` : gql`INSERT`;
    return [name, gql`${write} (n:${quoted} {${quoted}: 1}) RETURN labels(n) AS found, n.${quoted} AS ${quoted}`];
  });
  const results = await db.batch(statements.map(([, statement]) => statement));
  expect(results.map(({ rows }) => rows[0])).toEqual(statements.map(([name]) => ({ found: [name], [name]: 1 })));
});

test("a comment at the end of a fragment does not swallow what follows it", async () => {
  const conditions = [gql`n > ${1} -- large`, gql`n < ${4} // small`, gql`n <> 3 # odd`];
  const statement = gql`FOR n IN [1, 2, 3, 4] FILTER ${gql.join(conditions, gql` AND `)} RETURN n`;
  expect((await createLocalClient().query(statement)).rows).toEqual([{ n: 2 }]);
});

test("an undefined value is named by its place, and only once its fragment is sent", async () => {
  const filter = gql`FILTER ${1} <
  ${undefined}`;
  await expect(createLocalClient().query(gql`${filter} RETURN 1`)).rejects.toMatchObject({
    code: "invalid_query",
    message: `The template's value after "FILTER \${…} < " is undefined`,
    line: 2,
    column: 3,
  });
});

test.each([
  gql`RETURN '${"a"}'`,
  gql`RETURN ${1}, 'a' LIKE "%${"a"}%"`,
  gql`/* it's */ RETURN 'it\'s ${"a"}'`,
  gql`MATCH (n:\`${"a"}\`) RETURN n`,
])("a value inside quotes is refused: $query", async (statement) => {
  await expect(createLocalClient().batch([statement])).rejects.toThrow("is inside quotes");
});

test.each([
  gql`RETURN 'a' AS a, ${"x"} AS x, 'b' AS b`,
  gql`RETURN "it's" AS a, ${"x"} AS x, 'it''s' AS b`,
  gql`RETURN 'a\\' AS a, /* it's */ ${"x"} AS x, 'b' AS b -- it's '${undefined}'`,
  gql`RETURN @'\' AS a, ${"x"} AS x, 'b' AS b`,
  gql`RETURN 'two
      lines' AS a, ${"x"} AS x, 'b' AS b`,
  gql`SELECT '''it's''' AS a, ${"x"} AS x, 'b' AS b`,
])("a value between two strings is not inside one: $query", async (statement) => {
  expect((await createLocalClient().query(statement)).rows).toMatchObject([{ x: "x" }]);
});

test("a fragment inside a list or an object is refused, and not stored as a struct", async () => {
  for (const value of [[gql`1`], { at: gql`CURRENT_TIMESTAMP` }])
    await expect(createLocalClient().query(gql`RETURN ${value}`)).rejects.toThrow("cannot hold a gql fragment");
});
