import { Client, DurableGqlError, gql } from "durable-gql/client";
import { createLocalService } from "durable-gql/local";
import { expect, test } from "vitest";
import { DESCRIPTOR_SET } from "../support/protos.ts";
import { ADMIN_TOKEN, edge, ndjson, node, seedFile, serviceForSuite, times } from "./service.ts";

const server = serviceForSuite({ variables: { LIMIT_STEPS: "2000000" } });
const text = (stream) => new Response(stream).text();

/** Each is given a way to make clients of one new tenant, and a function that notes the outcome of a call. */
const STORIES = {
  async "queries, batches and streams"(clientOf, note) {
    const db = clientOf();
    await note(db.query("MATCH (n) RETURN n"));
    await note(db.import(seedFile("fingraph")));
    await note(db.query(gql`MATCH (p:Person {id: ${2}})-[:Owns]->(a) RETURN p, a.create_time AS at`));
    await note(db.query("CREATE CONSTRAINT one FOR (p:Person) REQUIRE p.id IS UNIQUE"));
    await note(db.batch(["INSERT (:Person {id: 9})", "INSERT (:Person {id: 9})"]));
    await note(db.batch(["INSERT (:Person {id: 9})", "MATCH (p:Person) RETURN count(*) AS people"]));
    for (const _ of [1, 2]) await note(db.query("INSERT (:Once)", { idempotencyKey: "once" }));
    await note(Array.fromAsync(db.stream("FOR k IN GENERATE_ARRAY(1, 20000) RETURN k")));
    await note(Array.fromAsync(db.stream("FOR k IN GENERATE_ARRAY(20000, 0, -1) RETURN 1 / k")));
    await note(db.query("MATCH (p:Person) RETURN count(*) AS people", { maxStaleness: 60 }));
    await note(db.query("MATCH (p RETURN p"));
    await note(db.query("FOR a IN GENERATE_ARRAY(1, 9000) FOR b IN GENERATE_ARRAY(1, 9000) RETURN max(a * b)"));
    await note(db.registerProtos(DESCRIPTOR_SET));
    await note(db.describeGraph());
  },

  async "imports, exports and backups"(clientOf, note) {
    const db = clientOf();
    const nodes = times(3000, (at) => node(`n${at}`, ["N"], { at, text: "x".repeat(400) }));
    await note(db.import(new Blob([ndjson([...nodes, { ...edge("n0", "n1"), id: "e" }])]).stream()));
    await note(db.import("id,age\na,1\nb,2\n", { format: "csv", settings: { label: "P", id: "id" } }));
    await note(db.import(`${ndjson([node("fresh")])}\n{`));
    await note(db.export().then(text));
    const backup = await text(db.backup());
    await note(db.restore(backup.slice(0, 5000), { graph: "cut" }));
    await note(db.restore(backup, { graph: "restored" }));
    await note(db.copyGraph("copied", { graph: "restored" }));
    await note(db.export({ graph: "copied" }).then(text));
    await note(db.recoverGraph({ at: new Date(0) }));
    await note(db.dropGraph("g"));
    await note(db.listGraphs());
  },

  async "search and algorithms"(clientOf, note) {
    const db = clientOf();
    const docs = times(300, (at) => node(`d${at}`, ["Doc"], { text: `Café ${at % 7} word${at}`, v: [at + 0.5, 1.5] }));
    await db.import(ndjson([...docs, ...times(300, (at) => edge(`d${at}`, `d${at >> 1}`))]));
    await db.query("CREATE SEARCH INDEX words ON Doc (text)");
    await note(
      db.query("MATCH (d:Doc) WHERE SEARCH(d.text, 'cafe word1*') RETURN SCORE(d.text, 'cafe 3'), d ORDER BY d._id"),
    );
    await db.query("CREATE VECTOR INDEX near ON Doc (v) OPTIONS (distance_type = 'EUCLIDEAN')");
    await note(db.query("MATCH (d:Doc) RETURN d._id ORDER BY APPROX_EUCLIDEAN_DISTANCE(d.v, [7.4, 1.5]) LIMIT 3"));
    await note(db.query("CALL PageRank() YIELD node, score RETURN node._id, score ORDER BY score DESC LIMIT 3"));
    await note(db.describeGraph());
  },

  async "tokens and quotas"(clientOf, note) {
    const db = clientOf();
    await db.createGraph("g");
    const { token, id } = await db.createToken({ scope: "read" });
    await note(clientOf(token).query("MATCH (n) RETURN count(*) AS nodes"));
    await note(clientOf(token).query("INSERT ()"));
    await note(db.listTokens().then((tokens) => tokens.map(({ scope }) => scope)));
    await note(db.revokeToken(id).then(({ warnings }) => warnings));
    await note(clientOf(token).listGraphs());
    await note(db.setQuota({ graphs: 1, graphBytes: 200_000 }));
    await note(db.createGraph("second"));
    await note(db.query("FOR k IN GENERATE_ARRAY(1, 3000) INSERT ({text: REPEAT(CAST(k AS STRING), 100)})"));
    await note(db.describeTenant());
    await note(db.deleteTenant());
    await note(db.listGraphs());
  },
};

/** These are random, or depend on what a cache holds or on how the database lays its bytes out. */
const VARYING = new Set(["bookmark", "sizeBytes", "steps", "cacheHits", "storageReads"]);

async function outcomesOf(story, clientOf) {
  const outcomes = [];
  await story(clientOf, async (call) => {
    const outcome = await call.catch((error) => {
      expect(error).toBeInstanceOf(DurableGqlError);
      return { ...error, message: error.message };
    });
    outcomes.push(JSON.parse(JSON.stringify(outcome ?? null), (key, value) => (VARYING.has(key) ? undefined : value)));
  });
  return outcomes;
}

test.each(Object.entries(STORIES))("a local client behaves as one of a server: %s", async (_, story) => {
  const settings = { tenant: server.newTenant().tenant, graph: "g" };
  const local = createLocalService({ limits: { steps: 2_000_000 } });
  const expected = await outcomesOf(
    story,
    (token = ADMIN_TOKEN) => new Client({ ...settings, url: server.url, token }),
  );
  expect(JSON.stringify(expected)).not.toMatch(/"code":"(?:internal|network|unavailable|invalid_query)"/);
  expect(await outcomesOf(story, (token) => local.client({ ...settings, token }))).toEqual(expected);
});
