import { toLatin1 } from "../../values/bytes.ts";
import { IdSet } from "../id-set.ts";
import { type Batches, type PlacedElement, type Source, type SourceContext, textsOf } from "../source.ts";
import { graphSource } from "./graph.ts";
import { GraphmlParser } from "./graphml-parser.ts";

const DECLARATION_BYTES = 200;

export async function openGraphml(given: SourceContext): Promise<Source> {
  const context = await withDeclaredCharset(given);
  async function* read(): Batches<PlacedElement> {
    const parser = new GraphmlParser(context);
    for await (const text of textsOf(context)) yield parser.push(text);
    yield parser.end();
  }

  const edgeIds = new IdSet();
  let hasEdges = false;
  let isInOrder = true;
  let areEdgeIdsUnique = true;
  for await (const batch of read()) {
    for (const { record } of batch) {
      isInOrder &&= record.kind === "edge" || !hasEdges;
      hasEdges ||= record.kind === "edge";
      if (record.kind === "edge" && record.id !== null) areEdgeIdsUnique &&= edgeIds.add(record.id);
    }
  }
  if (areEdgeIdsUnique) return graphSource("GraphML", read, isInOrder, context);

  // NetworkX numbers the edges between each two nodes from 0.
  context.warnings.add(
    "The edges' ids repeat, so each was kept as the property id, and the edges were given new ones.",
  );
  async function* withoutEdgeIds(): Batches<PlacedElement> {
    for await (const batch of read()) {
      yield batch.map(({ record, line }) => {
        if (record.kind === "node" || record.id === null) return { record, line };
        const properties = [...new Map([["id", record.id], ...record.properties])];
        return { record: { ...record, id: null, properties }, line };
      });
    }
  }
  return graphSource("GraphML", withoutEdgeIds, isInOrder, context);
}

/** Editors often save a file anew and leave its `UTF-8` or `UTF-16` as it was, so for those the bytes decide. */
async function withDeclaredCharset(context: SourceContext): Promise<SourceContext> {
  const start = toLatin1((await context.input.start(DECLARATION_BYTES)).subarray(0, DECLARATION_BYTES));
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(start)?.[1];
  if (declared === undefined || /^(?:utf|(?:us-)?ascii)/i.test(declared)) return context;
  return { ...context, options: new Map([["charset", declared], ...context.options]) };
}
