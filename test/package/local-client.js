// Runs in an app that has installed the package, under the machine's own Node.js.
import assert from "node:assert/strict";
import { test } from "node:test";
import { DurableGqlError, gql, timestamp } from "durable-gql/client";
import { createLocalClient, createLocalService } from "durable-gql/local";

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

test("an agent searches by words and by vector, over MCP", async () => {
  const { client, fetch, url, token } = createLocalService();
  const db = client({ graph: "g" });
  await db.createGraph("g");
  await db.query(
    "FOR k IN GENERATE_ARRAY(1, 3000) INSERT (:Doc {k: k, text: 'Café ' || CAST(MOD(k, 10) AS STRING), v: [k + 0.5, 1.5]})",
  );
  await db.query("CREATE SEARCH INDEX words ON Doc (text)");
  await db.query("CREATE VECTOR INDEX near ON Doc (v) OPTIONS (distance_type = 'EUCLIDEAN')");
  const query = `MATCH (d:Doc) WHERE SEARCH(d.text, 'cafe 3')
    RETURN d.k ORDER BY APPROX_EUCLIDEAN_DISTANCE(d.v, [101.5, 1.5]) LIMIT 2`;
  const params = { name: "read_query", arguments: { graph: "g", query } };
  const response = await fetch(`${url}/v1/tenants/demo/mcp`, {
    method: "POST",
    headers: {
      authorization: `Bearer ${token}`,
      "content-type": "application/json",
      accept: "application/json, text/event-stream",
    },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params }),
  });
  const [, event] = /^data: (.*)/m.exec(await response.text());
  assert.deepEqual(JSON.parse(event).result.structuredContent.rows, [[103], [93]]);
});
