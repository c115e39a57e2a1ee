import { expect, test } from "vitest";
import { serviceForSuite, times } from "./service.ts";

// Parsing, binding and planning in workerd, with its heap capped as in production.

const service = serviceForSuite();

function nested(depth: number, wrap: (inner: string) => string, innermost: string) {
  return times(depth, () => wrap).reduce((inner, each) => each(inner), innermost);
}

const doubled = (depth: number, innermost: string) =>
  nested(depth, (inner) => `SELECT *, * FROM (${inner})`, innermost);
const LONG_NAME = "A".repeat(20_000);

async function reader() {
  const api = await service.withGraph([{ kind: "node", id: "a", labels: ["N"], properties: { k: 1 } }]);
  return api.holder({ scope: "read" });
}

test("the Worker warms up at start-up with nothing that the platform forbids there", async () => {
  expect((await fetch(`${service.url}/health`)).status).toBe(200);
  expect(service.server.logs).toEqual([]);
});

test("short queries with large plans do not add up in the cache", async () => {
  const api = await reader();
  for (let query = 0; query < 40; query++) {
    const reply = await api.query(doubled(13, `SELECT k AS c${query} FROM N`));
    expect(reply.rows[0]).toHaveLength(2 ** 13);
  }
});

test.each([
  ["stars", doubled(40, "SELECT 1 AS a")],
  ["many stars", nested(4, (inner) => `SELECT ${times(100, () => "*")} FROM (${inner})`, "SELECT 1 AS a")],
  ["stars over a long name", doubled(13, `SELECT 1 AS ${LONG_NAME}`)],
  ["stars over a wide struct", doubled(13, `SELECT STRUCT(${times(3000, (i) => `1 AS f${i}`)}) AS a`)],
  [
    "structs of a long name",
    nested(
      13,
      (inner) => `SELECT STRUCT(a AS x, a AS y) AS a FROM (${inner})`,
      `SELECT STRUCT(1 AS ${LONG_NAME}) AS a`,
    ),
  ],
])("one query of %s is refused, and the server lives", async (_, query) => {
  const api = await reader();
  expect((await api.query(query)).error.limit).toBe("planSize");
  expect(await api.rows("RETURN 1")).toEqual([[1]]);
});

test("a batch of statements with many columns and no rows is refused, and the server lives", async () => {
  const api = await reader();
  const query = `${doubled(11, `SELECT k AS ${"c".repeat(250)} FROM N`)} LIMIT 0`;
  expect((await api.batch(times(1000, () => query))).error.limit).toBe("resultBytes");
  expect(await api.rows("RETURN 1")).toEqual([[1]]);
});

test("a batch of long statements ends at the limit on parsing, in the Worker", async () => {
  const api = await reader();
  const { error } = await api.batch(times(200, (i) => `RETURN [${times(9000 + i, () => 1)}] AS x`));
  expect(error).toMatchObject({ limit: "compileSteps", message: expect.stringMatching(/^Statement \d\d?:/) });
});

test("a read token cannot write with a text whose parse a writer has left in the cache", async () => {
  const api = await service.withGraph([]);
  await api.rows("INSERT (:N {k: 1})");
  const holder = await api.holder({ scope: "read" });
  expect((await holder.query("INSERT (:N {k: 2})")).status).toBe(403);
  expect(await api.rows("MATCH (n) RETURN n.k")).toEqual([[1]]);
});
