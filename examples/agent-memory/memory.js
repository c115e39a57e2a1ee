// Facts that an agent has learned, and the things that they are about. Each function takes a client that has
// `exact: true`. An embedding is a Float32Array from any model.
import { gql } from "durable-gql/client";

export async function setUp(db, graph) {
  await db.createGraph(graph);
  await db.batch([
    "CREATE CONSTRAINT IF NOT EXISTS FOR (f:Fact) REQUIRE f.key IS KEY",
    "CREATE CONSTRAINT IF NOT EXISTS FOR (t:Thing) REQUIRE t.name IS KEY",
    "CREATE SEARCH INDEX IF NOT EXISTS words ON Fact (text)",
    "CREATE VECTOR INDEX IF NOT EXISTS meanings ON Fact (embedding) OPTIONS (distance_type = 'COSINE')",
  ]);
}

export async function remember(db, { key, text, embedding, about }) {
  await db.batch([
    gql`MATCH (:Fact {key: ${key}})-[old:About]->() DELETE old`,
    gql`
      MERGE (f:Fact {key: ${key}}) ON CREATE SET f.learned = CURRENT_TIMESTAMP
      SET f.text = ${text}, f.embedding = ${embedding}
      FOR name IN ${about} MERGE (t:Thing {name: name})
      MERGE (f)-[:About]->(t)`,
  ]);
}

export async function recall(db, { text, embedding }, limit) {
  const anyWord = text.split(/\s+/).join(" OR ");
  const { rows } = await db.query(gql`
    CALL {
      MATCH (f:Fact) WHERE SEARCH(f.text, ${anyWord})
      ORDER BY SCORE(f.text, ${anyWord}) DESC LIMIT 50
      RETURN COLLECT_LIST(f) AS ranking
      UNION ALL
      MATCH (f:Fact) WHERE f.embedding IS NOT NULL
      ORDER BY APPROX_COSINE_DISTANCE(f.embedding, ${embedding}) LIMIT 50
      RETURN COLLECT_LIST(f) AS ranking
    }
    FOR f IN ranking WITH ORDINALITY rank
    RETURN f, SUM(1 / (60 + rank)) AS score GROUP BY f ORDER BY score DESC LIMIT ${limit}
    NEXT
    LET related = ARRAY {
      MATCH (f)-[:About]->(:Thing)<-[:About]-(other:Fact) WHERE other <> f
      RETURN DISTINCT other.text AS text ORDER BY text LIMIT 5
    }
    RETURN f.text AS text, related ORDER BY score DESC`);
  return rows;
}

export async function forget(db, key) {
  await db.query(gql`MATCH (f:Fact {key: ${key}}) DETACH DELETE f`);
}
