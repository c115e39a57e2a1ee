import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

function largeGraph() {
  const graph = new MemoryGraph();
  graph.query("FOR i IN GENERATE_ARRAY(1, 30000) INSERT (:Person {i: i})-[:Owns]->(:Car)");
  graph.query("MATCH (p:Person {i: 7}) INSERT (p)-[:Rents]->(:Boat)");
  graph.query("FOR i IN GENERATE_ARRAY(1, 1000) INSERT (:Firm)-[:Owns]->(:Car)");
  return graph;
}

test("a large graph's connections come from its catalogue, the rare ones too, in few steps", () => {
  const { rows, stats } = largeGraph().query("CALL db.connections()");
  expect(rows).toEqual([
    ["Person", "Owns", "Car", 30_000, false],
    ["Firm", "Owns", "Car", 1000, false],
    ["Person", "Rents", "Boat", 1, false],
  ]);
  expect(stats.steps).toBeLessThan(31_000);
});

test("a sample replaces the counts that relabelling has left stale", () => {
  const graph = largeGraph();
  graph.query("MATCH (p:Person) FILTER MOD(p.i, 2) = 0 SET p:Driver REMOVE p:Person");
  const { rows } = graph.query("SELECT source, ROUND(edges, -3) FROM db.connections() WHERE label = 'Owns' ORDER BY 1");
  expect(rows).toEqual([
    ["Driver", 15_000],
    ["Firm", 1000],
    ["Person", 15_000],
  ]);
});

test("the rare connections of relabelled nodes are found", () => {
  const graph = largeGraph();
  const connections = () => graph.query("SELECT source, label, target FROM db.connections()").rows;
  graph.query("MATCH (p:Person {i: 20007}) SET p:Admin INSERT (p)-[:Audits]->(:Ledger)");
  expect(connections()).toContainEqual(["Admin", "Owns", "Car"]);

  // Both ends of the one Tows edge are then in sets that are large and well known.
  graph.query("MATCH (:Person {i: 9})-[:Owns]->(a), (:Person {i: 10})-[:Owns]->(b) INSERT (a)-[:Tows]->(b)");
  graph.query("FOR i IN GENERATE_ARRAY(1, 3000) INSERT (:Firm)-[:Owns]->(:Car)");
  graph.query("MATCH (c:Car) SET c:Vehicle REMOVE c:Car");
  expect(connections()).toContainEqual(["Vehicle", "Tows", "Vehicle"]);
  expect(connections().flat()).not.toContain("Car");
});
