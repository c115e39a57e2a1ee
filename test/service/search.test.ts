import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";
import { ndjson, node, serviceForSuite, times } from "./service.ts";

const service = serviceForSuite();

const CREATE = "CREATE SEARCH INDEX bodies ON N (body)";
const BEST = "MATCH (n:N) WHERE SEARCH(n.body, $q) RETURN n._id, SCORE(n.body, $q) AS s ORDER BY s DESC LIMIT 3";
const WORDS = ["Crème", "STRASSE", "東京タワー", "ข้าวผัด", "서울에서", "ΟΔΌΣ", "𝐛𝐨𝐥𝐝"];
const NODES = times(3000, (at) => {
  return node(`n${at}`, ["N"], {
    body: times(5 + (at % 9), (step) => `${WORDS[(at * step) % 7]} w${at % 500}`).join(" "),
  });
});

test("the object, the edge and plain Node.js rank alike, before and after a write", async () => {
  const api = await service.withGraph(NODES);
  const local = new MemoryGraph().import(ndjson(NODES));
  for (const write of [CREATE, "MATCH (n {_id: 'n8'}) SET n.body = 'creme straße w8 東京 ข้าว 서울 οδος bold'"]) {
    const { bookmark } = await api.query(write);
    local.query(write);
    await api.evict();
    for (const q of ["creme straße w8", "東京 ข้าว w1*", '서울 OR "οδος w8" OR bold']) {
      const expected = local.query(BEST, { params: { q } }).rows.map(([id, score]) => [id, expect.closeTo(score, 12)]);
      expect(expected).toHaveLength(3);
      expect(await api.rows(BEST, { params: { q } })).toEqual(expected);
      expect(await api.query(BEST, { params: { q }, maxStaleness: 600, bookmark })).toMatchObject({
        rows: expected,
        stats: { servedBy: "edge" },
      });
    }
  }
  expect(await api.call("GET", "/graphs/g/integrity")).toMatchObject({ ok: true });
});
