import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { type ImportCost, importCosts, microsecondsEach, totalOf } from "../import-cost.ts";
import { inParts } from "../parts.ts";
import type { Table } from "../report.ts";
import type { Product } from "../servers.ts";
import type { Ladybug } from "./ladybug.ts";

/** These stand for Ladybug's primary keys, so building them counts as loading. */
const INDEXES = ["CREATE INDEX person_id ON Person (id)", "CREATE INDEX message_id ON Message (id)"];

/** Loads the file as the import command would, declares the indexes, and sets the cost beside Ladybug's. */
export async function importBeside(product: Product, graph: string, file: string, ladybug: Ladybug): Promise<Table[]> {
  const parts = await importCosts(product, graph, inParts(createInterface({ input: createReadStream(file) })));
  const indexes = [];
  for (const query of INDEXES) {
    const { cpuMs, result } = await product.cpu(() => product.query(graph, { query }));
    indexes.push({ nodes: 0, edges: 0, cpuMs, keysWritten: result.stats.storageWrites });
  }
  const { nodes, edges, cpuMs, keysWritten } = totalOf([...parts, ...indexes]);
  const { sizeBytes } = await product.describe(graph);
  const rows = [
    figure("Nodes", nodes),
    figure("Edges", edges),
    figure("CPU seconds", cpuMs / 1000, ladybug.loadCpuMs / 1000),
    figure("Of those, for the two indexes", totalOf(indexes).cpuMs / 1000),
    figure("Stored MB", sizeBytes / 1e6, ladybug.storedBytes / 1e6),
    figure("Keys written", keysWritten),
    figure("Elements for each key written", (nodes + edges) / keysWritten),
  ];
  const summary = { title: "import", rows };
  return parts.length === 1 ? [summary] : [summary, eachPart(parts), lastAgainstFirst(parts)];
}

function figure(name: string, ours: number, theirs: number | null = null): Table["rows"][number] {
  return { Figure: name, "durable-gql": ours, Ladybug: theirs, Ratio: theirs && ours / theirs };
}

function eachPart(parts: readonly ImportCost[]): Table {
  const rows = parts.map((part, index) => ({
    Part: index + 1,
    Nodes: part.nodes,
    Edges: part.edges,
    "CPU seconds": part.cpuMs / 1000,
    "µs for each element": microsecondsEach(part),
    "Keys written": part.keysWritten,
  }));
  return { title: "each part of the import", rows };
}

/** A node costs more than an edge, and the file's last part is whatever was left over, however little. */
function lastAgainstFirst(parts: readonly ImportCost[]): Table {
  const groups = {
    "All parts": parts,
    "Parts of nodes alone": parts.filter((part) => part.edges === 0),
    "Parts of edges alone": parts.filter((part) => part.nodes === 0),
    "Full parts of edges alone": parts.slice(0, -1).filter((part) => part.nodes === 0),
  };
  const rows = [];
  for (const [name, group] of Object.entries(groups)) {
    if (group.length < 2) continue;
    const [first, last] = [group[0], group[group.length - 1]];
    rows.push({
      Among: name,
      "First part": parts.indexOf(first) + 1,
      "Last part": parts.indexOf(last) + 1,
      "Last ÷ first": microsecondsEach(last) / microsecondsEach(first),
    });
  }
  return { title: "the last part against the first, by CPU for each element", rows };
}
