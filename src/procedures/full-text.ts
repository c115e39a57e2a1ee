// Neo4j's procedures for searching a full-text index.
import TinyQueue from "tinyqueue";
import type { Budget } from "../common/budget.ts";
import { runtimeError, unsupported } from "../common/errors.ts";
import type { GraphReader } from "../storage/graph.ts";
import { findMatches } from "../storage/indexes/text/evaluate.ts";
import { bytesOf, type Hits, release } from "../storage/indexes/text/hits.ts";
import { isInt64 } from "../values/numbers.ts";
import { parseLucene } from "../values/search/lucene.ts";
import { excerpt } from "../values/strings.ts";
import { ANY, EDGE, FLOAT64, NODE, STRING } from "../values/type.ts";
import { EdgeRef, type ElementKind, float64, NodeRef, StructValue, type Value } from "../values/value.ts";
import { indexNamed } from "./index-named.ts";
import type { Memory, Procedure } from "./procedure.ts";

export const FULL_TEXT_PROCEDURES: readonly Procedure[] = [
  fullTextProcedure("db.index.fulltext.queryNodes", "node"),
  fullTextProcedure("db.index.fulltext.queryRelationships", "edge"),
];

const QUEUED_HIT_BYTES = 8;

function fullTextProcedure(name: string, kind: ElementKind): Procedure {
  return {
    name,
    summary: `The ${kind}s of a search index that match a query in Lucene's syntax, best first.`,
    parameters: [
      { name: "indexname", type: STRING },
      { name: "querystring", type: STRING },
      { name: "options", type: ANY, fallback: null },
    ],
    columns: [
      kind === "node" ? { name: "node", type: NODE } : { name: "relationship", type: EDGE },
      { name: "score", type: FLOAT64 },
    ],
    *run([index, query, options], graph, budget, site) {
      indexNamed(index, "text", kind, graph.catalog);
      const { skip, limit } = pagingOf(options);
      if (query === null) return;
      const search = (memory: Memory): Hits => hitsOf(index as string, query as string, graph, budget, memory);
      const { ids, scores } = site.reuse([index, query], search);
      // A heap, because the reader mostly wants only the first few.
      budget.step(ids.length >> 1);
      const best = new TinyQueue([...ids.keys()], (a, b) => scores[b] - scores[a] || a - b);
      for (let rank = 0; rank < skip + limit && best.length > 0; rank++) {
        budget.step(4);
        const at = best.pop() as number;
        if (rank >= skip) yield [kind === "node" ? new NodeRef(ids[at]) : new EdgeRef(ids[at]), float64(scores[at])];
      }
    },
  };
}

function hitsOf(index: string, query: string, graph: GraphReader, budget: Budget, memory: Memory): Hits {
  const heldBefore = budget.heldBytes;
  const reader = graph.textIndex(index);
  const hits = findMatches(reader, parseLucene(query, budget), [...reader.properties.keys()]);
  budget.release(budget.heldBytes - heldBefore);
  release(hits, budget);
  memory.add(bytesOf(hits) + hits.ids.length * QUEUED_HIT_BYTES);
  return hits;
}

function pagingOf(options: Value): { skip: number; limit: number } {
  const paging = { skip: 0, limit: Number.POSITIVE_INFINITY };
  if (options === null) return paging;
  if (!(options instanceof StructValue)) throw runtimeError("The options must be a map, such as {limit: 10}");
  for (const [at, name] of options.names.entries()) {
    const value = options.values[at];
    if (name !== "skip" && name !== "limit") throw unsupported(`The option ${excerpt(name)} of a full-text search`);
    if (value === null) continue;
    if (!isInt64(value) || value < 0) throw runtimeError(`The option ${name} must be an integer of 0 or more`);
    paging[name] = Number(value);
  }
  return paging;
}
