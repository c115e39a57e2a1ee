import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";
import { ndjson, node, serviceForSuite, times } from "./service.ts";

const service = serviceForSuite();

const CREATE = "CREATE VECTOR INDEX near ON N (v)";
const BEST = "MATCH (n:N) WHERE n.k < $below RETURN n._id ORDER BY APPROX_COSINE_DISTANCE(n.v, $v) LIMIT 5";
const vectorOf = (seed: number) => times(16, (at) => Math.round(1000 * Math.sin(seed * seed * (at + 1))) / 1000);
const NODES = times(6000, (k) => node(`n${k}`, ["N"], { k: k % 10, v: vectorOf(k + 1) }));

test("the object, the edge and plain Node.js rank alike, before and after a write", async () => {
  const api = await service.withGraph(NODES);
  const local = new MemoryGraph().import(ndjson(NODES));
  for (const write of [CREATE, `MATCH (n {_id: 'n10'}) SET n.v = [${vectorOf(7000)}]`]) {
    const { bookmark, stats } = await api.query(write);
    // Without WebAssembly, the same work counts as more steps.
    expect(stats.steps).toBeLessThan(1.05 * local.query(write).stats.steps + 1000);
    await api.evict();
    for (const below of [10, 2]) {
      const params = { below, v: vectorOf(7000) };
      const { rows } = local.query(BEST.replace("APPROX_", ""), { params });
      expect(await api.rows(BEST, { params })).toEqual(rows);
      expect(await api.query(BEST, { params, maxStaleness: 600, bookmark })).toMatchObject({
        rows,
        stats: { servedBy: "edge" },
      });
    }
  }
  expect(await api.call("GET", "/graphs/g/integrity")).toMatchObject({ ok: true });
  expect((await api.call("GET", "/graphs/g")).indexes).toEqual([
    {
      name: "near",
      kind: "node",
      label: "N",
      properties: ["v"],
      method: "vector",
      options: { distance_type: "COSINE" },
    },
  ]);
});
