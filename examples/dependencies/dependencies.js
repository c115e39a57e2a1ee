// Questions about packages that depend on each other. Each function takes a client that has `exact: true`.
import { gql } from "durable-gql/client";

export async function setUp(db, graph) {
  await db.createGraph(graph);
  await db.query("CREATE CONSTRAINT IF NOT EXISTS FOR (p:Package) REQUIRE p.name IS KEY");
}

export async function publish(db, packages) {
  await db.batch([
    gql`FOR item IN ${packages} MATCH (:Package {name: item.name})-[old:DependsOn]->() DELETE old`,
    gql`
      FOR item IN ${packages} MERGE (p:Package {name: item.name})
      FOR need IN item.needs MERGE (d:Package {name: need})
      INSERT (p)-[:DependsOn]->(d)`,
  ]);
}

export async function affectedBy(db, name) {
  const { rows } = await db.query(gql`
    MATCH (p:Package)-[:DependsOn]->+(:Package {name: ${name}})
    RETURN DISTINCT p.name AS name ORDER BY name`);
  return rows.map((row) => row.name);
}

/** Gives a shortest chain of names from one package to the other, or undefined if there is none. */
export async function why(db, from, to) {
  const { rows } = await db.query(gql`
    MATCH chain = ANY SHORTEST (:Package {name: ${from}})-[:DependsOn]->+(:Package {name: ${to}})
    RETURN [p IN NODES(chain) | p.name] AS names`);
  return rows[0]?.names;
}

export async function cycles(db) {
  const { rows } = await db.query(`
    CALL StronglyConnectedComponents(node_labels => ['Package'], edge_labels => ['DependsOn']) YIELD node, cluster
    RETURN cluster, ARRAY_AGG(node.name ORDER BY node.name) AS names GROUP BY cluster
    HAVING COUNT(*) > 1 OR LOGICAL_OR(EXISTS { (node)-[:DependsOn]->(node) })
    ORDER BY names[0]`);
  return rows.map((row) => row.names);
}

export async function buildOrder(db) {
  const { rows } = await db.query(`
    CALL TopologicalOrder(node_labels => ['Package'], edge_labels => ['DependsOn']) YIELD node, level
    RETURN level, ARRAY_AGG(node.name ORDER BY node.name) AS names GROUP BY level
    ORDER BY level DESC`);
  return rows.map((row) => row.names);
}

export async function mostCritical(db, limit) {
  const { rows } = await db.query(gql`
    CALL PageRank(node_labels => ['Package'], edge_labels => ['DependsOn']) YIELD node, score
    RETURN node.name AS name, score ORDER BY score DESC, name LIMIT ${limit}`);
  return rows.map(({ name, score }) => ({ name, score: Number(score) }));
}
