import type { RecordSink } from "./ndjson-reader.ts";
import { choiceOf, type Options } from "./options.ts";

/** Where an import's elements go. */
export interface ImportTarget {
  readonly add: RecordSink;
  hasNode(id: string): boolean;
}

export const LISTED_LINES = 5;

/** Applies the option `missingNodes` to edges on their way to the graph. */
export class MissingNodes {
  readonly add: RecordSink;
  skipped = 0;
  /** The first few. */
  readonly skippedLines: number[] = [];

  constructor(graph: ImportTarget, options: Options, warnings: Set<string>) {
    const action = choiceOf(options, "missingNodes", ["create", "skip"]);
    if (action !== "create" && (options.has("sourceLabel") || options.has("targetLabel")))
      warnings.add("The labels for an edge's ends are only given to nodes that missingNodes=create makes.");
    this.add = action === "create" ? creating(graph, options) : this.#passing(graph, action === "skip");
  }

  #passing(graph: ImportTarget, skips: boolean): RecordSink {
    return (record, line) => {
      if (!skips || record.kind === "node" || (graph.hasNode(record.source) && graph.hasNode(record.target)))
        graph.add(record, line);
      else if (this.skipped++ < LISTED_LINES) this.skippedLines.push(line);
    };
  }
}

function creating(graph: ImportTarget, options: Options): RecordSink {
  const [sourceLabels, targetLabels] = ["sourceLabel", "targetLabel"].map((option) =>
    [options.get(option) ?? ""].filter(Boolean),
  );
  return (record, line) => {
    if (record.kind === "edge") {
      const { source, target } = record;
      if (!graph.hasNode(source)) graph.add({ kind: "node", id: source, labels: sourceLabels, properties: [] }, line);
      if (!graph.hasNode(target)) graph.add({ kind: "node", id: target, labels: targetLabels, properties: [] }, line);
    }
    graph.add(record, line);
  };
}
