// Runs in an app that has installed the package, under the machine's own Node.js.
import assert from "node:assert/strict";
import { test } from "node:test";
import { DurableGqlError, gql, timestamp } from "durable-gql/client";
import { createLocalClient } from "durable-gql/local";

test("the local client does all that a server does, and lets the process end", async () => {
  // A timer that kept the process alive would do so for an hour.
  const db = createLocalClient({ graph: "g", exact: true, limits: { streamIdleMs: 3_600_000 } });
  const at = timestamp("2020-01-10T14:22:20.123456Z");
  await db.createGraph("g");
  await db.query(
    gql`FOR k IN GENERATE_ARRAY(1, 3000) INSERT (:A {k: k, at: ${at}, text: REPEAT('x', 500)})-[:To]->(:B)`,
  );
  await db.import(await db.export(), { graph: "imported" });
  await db.restore(db.backup({ graph: "imported" }), { graph: "restored" });
  const { rows } = await db.query("MATCH (a {k: 7})->+(b) RETURN a", { graph: "restored", maxStaleness: 5 });
  assert.deepEqual(rows[0].a.properties.at, at);
  await assert.rejects(db.query("RETURN"), DurableGqlError);

  await db.stream("MATCH (a), (b) RETURN a, b")[Symbol.asyncIterator]().next();
  await db.backup().getReader().read();
});
