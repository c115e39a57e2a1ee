import { Client, gql } from "durable-gql/client";
import { createLocalClient } from "durable-gql/local";
import { expect, test } from "vitest";

test("an error keeps the name of its limit, in a reply and at the end of a stream", async () => {
  const db = createLocalClient({ limits: { steps: 300_000 } });
  const query = "FOR a IN GENERATE_ARRAY(1, 1000) FOR b IN GENERATE_ARRAY(1, 1000) RETURN a";
  await expect(db.query(query)).rejects.toMatchObject({ status: 422, limit: "steps" });
  await expect(Array.fromAsync(db.stream(query))).rejects.toMatchObject({ status: undefined, limit: "steps" });
});

test.each([
  ["ASSERT 1 = 2 AS 'sold  out'", "sold  out"],
  ["ASSERT EXISTS { MATCH (n) } AS 'empty'", "empty"],
  ["ASSERT NULL", ""],
  ["ASSERT 1 / 0 = 1 AS 'not this'", undefined],
  ["RETURN ERROR('Assertion failed: forged')", undefined],
])("the assertion of %s is %j, however it is sent", async (query, assertion) => {
  const db = createLocalClient({ graph: "g" });
  await db.createGraph("g");
  const error = { code: "runtime_error", assertion };
  await expect(db.query(query)).rejects.toMatchObject(error);
  await expect(db.query(query, { maxStaleness: 60 })).rejects.toMatchObject(error);
  await expect(db.batch(["MATCH (n) DELETE n", query])).rejects.toMatchObject(error);
  await expect(Array.fromAsync(db.stream(query))).rejects.toMatchObject(error);
});

test("a client with no url, and gql called as a function, say what is wrong", async () => {
  await expect(new Client({ token: "t", tenant: "demo" }).listGraphs()).rejects.toThrow("url is undefined");
  expect(() => gql("RETURN 1")).toThrow("gql is a tag");
});
