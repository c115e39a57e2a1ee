import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { MemoryKv } from "../../src/storage/index.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { contents, pageSpaces, repeated } from "./support.ts";

const LONG = "x".repeat(700);

/** Each is what export writes, and each is something that msgpack or JavaScript would change if left alone. */
const VALUES = [
  "1099511627776",
  "-9007199254740991",
  '{"$int64":"9223372036854775807"}',
  '{"$int64":"-9223372036854775808"}',
  '{"$float64":1}',
  '{"$float64":1099511627776}',
  '{"$float64":1e+300}',
  '{"$float64":"-0"}',
  '{"$float64":"NaN"}',
  '{"$float64":"-Infinity"}',
  "5e-324",
  '{"$numeric":"-99999999999999999999999999999.999999999"}',
  '""',
  '"\ufeffa"',
  `"\ufeff${"y".repeat(100)}"`,
  '"\\u0000😀"',
  '{"$bytes":""}',
  '{"$bytes":"AP8="}',
  '{"$date":"0001-01-01"}',
  '{"$time":"23:59:59.999999"}',
  '{"$datetime":"9999-12-31T23:59:59.999999"}',
  '{"$timestamp":"1970-01-01T00:00:00Z"}',
  '{"$interval":"P-10000Y-3660000DT-87840000H"}',
  '{"$json":null}',
  '{"$json":[18446744073709551615,9223372036854775808,-9223372036854775808,1e+300]}',
  '{"$json":{"__proto__":{"\ufeff":"\ufeff"}}}',
  '{"b":1,"__proto__":[[],[null]]}',
  '{"$struct":[["b",1],["2",2],["1",3]]}',
  "[0,1.5]",
  // Lists that are long enough to be packed.
  "[1,2,3,4,5,6,7,8]",
  "[-9007199254740991,9007199254740991,0,0,0,0,0,1]",
  "[-5,281474976710650,4294967296,4294967295,65536,255,0,1]",
  "[0.5,0.25,0,1,-3,0.125,16777216,2]",
  "[0.5,0.25,0,1,-3,0.125,16777217,2]",
  '[0.1,0.25,{"$float64":"-0"},{"$float64":1},{"$float64":"NaN"},{"$float64":"Infinity"},0.5,0.5]',
  '[0.5,0.25,{"$float64":"-0"},{"$float64":1},{"$float64":"NaN"},{"$float64":"Infinity"},0.5,0.5]',
  '[0.5,1,{"$float64":1},0.5,0.5,0.5,0.5,0.5]',
  "[1,2,3,4,5,6,7,null]",
];

function nodeWith(id: string, properties: string) {
  return `{"kind":"node","id":${JSON.stringify(id)},"labels":["__proto__"],"properties":{${properties}}}\n`;
}

function reopened(graph: MemoryGraph) {
  return new MemoryGraph(DEFAULT_LIMITS, new MemoryKv(graph.kv.entries));
}

test.each(VALUES)("%s comes back from a group's page, a segment and an index", (value) => {
  const lines =
    nodeWith("\ufeffsmall", `"__proto__":${value}`) +
    nodeWith("large", `"__proto__":["${LONG}",${value}]`) +
    repeated(400, (at) => nodeWith(`n${at}`, `"__proto__":${value},"mixed":${at % 2 === 0 ? at : value}`));
  const graph = new MemoryGraph();
  graph.query("CREATE INDEX ON NODE __proto__ (__proto__)");
  const restarted = reopened(graph.import(lines));
  expect(contents(restarted.store).split("\n").slice(1).join("\n")).toBe(lines);
  expect(restarted.store.checkIntegrity().problems).toEqual([]);
});

test("an element with hundreds of names, and a page beyond one key, come back", () => {
  const wide = Array.from({ length: 300 }, (_, at) => `"p${at}":${at}`).join(",");
  const lines = nodeWith("wide", wide) + nodeWith("huge", `"p0":"${"z".repeat(1_040_000)}"`);
  const graph = reopened(new MemoryGraph().import(lines));
  expect(contents(graph.store).endsWith(lines)).toBe(true);
  expect([...graph.kv.entries.values()].filter((value) => value.length >= 1_000_000)).toHaveLength(1);
  const restarted = reopened(graph);
  restarted.query("MATCH (n) DELETE n");
  expect(pageSpaces(restarted.kv)).toEqual([]);
});
