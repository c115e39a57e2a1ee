export interface Sample {
  readonly title: string;
  readonly query: string;
}

export const FIRST_SAMPLE = "MATCH (a)\nOPTIONAL MATCH (a)-[e]->(b)\nRETURN a, e, b\nLIMIT 100";

const ANY_GRAPH: readonly Sample[] = [
  { title: "A piece of the graph", query: FIRST_SAMPLE },
  { title: "Nodes by label", query: "MATCH (n)\nRETURN LABELS(n) AS labels, COUNT(*) AS nodes\nORDER BY nodes DESC" },
];

const DEMO_GRAPHS: ReadonlyMap<string, readonly Sample[]> = new Map([
  [
    "fingraph",
    [
      {
        title: "Transfers to blocked accounts",
        query: "MATCH p = (:Person)-[:Owns]->(:Account)-[:Transfers]->(:Account {is_blocked: TRUE})\nRETURN p",
      },
      {
        title: "Money that comes back",
        query: "MATCH p = SIMPLE (a:Account {id: 7})-[t:Transfers]->+(a)\nLET total = SUM(t.amount)\nRETURN p, total",
      },
      {
        title: "Senders, ranked in SQL",
        query: `SELECT name, sent, RANK() OVER (ORDER BY sent DESC) AS place
FROM GRAPH_TABLE(FinGraph
  MATCH (p:Person)-[:Owns]->()-[t:Transfers]->()
  RETURN p.name, SUM(t.amount) AS sent)`,
      },
    ],
  ],
  [
    "social",
    [
      {
        title: "Shortest ways from Hal to Fay",
        query: "MATCH p = ALL SHORTEST (:Person {name: 'Hal'})-[:Knows]-+(:Person {name: 'Fay'})\nRETURN p",
      },
      {
        title: "People Ada may know",
        query: `MATCH (ada:Person {name: 'Ada'})-[:Knows]-(friend)-[:Knows]-(other)
WHERE NOT EXISTS { (ada)-[:Knows]-(other) }
RETURN other.name AS name, COLLECT_LIST(friend.name) AS through`,
      },
    ],
  ],
]);

export function samplesFor(graph: string): Sample[] {
  return [...ANY_GRAPH, ...(DEMO_GRAPHS.get(graph.toLowerCase()) ?? [])];
}
