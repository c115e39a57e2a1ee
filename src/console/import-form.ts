import type { ImportOptions } from "../client/index.ts";
import { ask, type Field } from "./dom.ts";

const CSV_FIELDS: readonly Field[] = [
  { name: "id", label: "For nodes: the id column, by name or position" },
  { name: "source", label: "For edges: the column of the source's id" },
  { name: "target", label: "For edges: the column of the target's id" },
  { name: "more", label: "Other options", input: { placeholder: "types=zip:STRING&dates=DMY" } },
];

/** Asks where a file should go, and what a CSV file's rows are. Null if the user backs out. */
export async function askHowToImport(file: File, graph: string): Promise<(ImportOptions & { graph: string }) | null> {
  const isCsv = !/\.(?:ndjson|jsonl|json)$/i.test(file.name);
  const graphField = {
    name: "graph",
    label: "Graph (created if it is missing)",
    input: { value: graph, required: true },
  };
  const labelField = { name: "label", label: "The label of every row", input: { placeholder: "Person" } };
  const answers = await ask(
    `Import ${file.name}`,
    isCsv ? [graphField, labelField, ...CSV_FIELDS] : [graphField],
    "Import",
  );
  if (answers === null) return null;
  const { graph: chosen, more, ...named } = answers;
  const settings = [...Object.entries(named), ...new URLSearchParams(more)].filter(([, value]) => value !== "");
  return { graph: chosen, format: isCsv ? "csv" : "ndjson", settings: Object.fromEntries(settings) };
}
