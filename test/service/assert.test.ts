import { expect, test } from "vitest";
import { node, serviceForSuite, times } from "./service.ts";

const service = serviceForSuite();

test("of several batches that compare and set one version, one wins and the others leave nothing", async () => {
  const api = await service.withGraph([node("doc", ["Doc"], { version: 1 })]);
  const attempt = (writer) =>
    api.batch([
      `INSERT (:Edit {writer: ${writer}})`,
      "ASSERT EXISTS { MATCH (:Doc {version: 1}) } AS 'The document has changed'",
      `MATCH (d:Doc) SET d.version = 2, d.writer = ${writer}`,
    ]);
  const replies = await Promise.all(times(5, attempt));
  const winner = replies.findIndex(({ status }) => status === 200);
  expect(replies[winner].results[1]).toMatchObject({ columns: [], rows: [] });
  const message = "Statement 2: Assertion failed: The document has changed";
  const error = { code: "runtime_error", message, assertion: "The document has changed" };
  expect(replies.toSpliced(winner, 1)).toMatchObject(times(4, () => ({ status: 400, error })));
  expect(await api.rows("MATCH (e:Edit), (d:Doc) RETURN e.writer, d.writer")).toEqual([[winner, winner]]);
});

test("ASSERT and SHOW PROCEDURES need no graph unless they read one", async () => {
  const api = service.newTenant();
  const ask = (query) => api.query(query, { graph: undefined });
  expect(await ask("ASSERT 1 < 2")).toMatchObject({ status: 200, rows: [] });
  expect((await ask("SHOW PROCEDURES YIELD name")).rows).toContainEqual(["PageRank"]);
});
