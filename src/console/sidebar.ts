import type { ConstraintInfo, ElementKind, GraphInfo, IndexInfo, LabelInfo } from "../client/index.ts";
import { quotedName, valueText } from "../display/values.ts";
import type { LabelColours } from "./colours.ts";
import { button, byId, type Child, counted, definitions, element, muted, note } from "./dom.ts";
import { samplesFor } from "./samples.ts";
import { type ProcedureInfo, VOCABULARY } from "./vocabulary.ts";

export interface SidebarActions {
  run(query: string): void;
  /** Puts a query in the editor without running it. */
  write(query: string): void;
}

/** Where the word in a query is not the catalogue's. */
const WORDS: Readonly<Record<string, string>> = { notNull: "not null", text: "search" };

export function showSidebar(schema: GraphInfo | null, colours: LabelColours, actions: SidebarActions): void {
  const sidebar = byId("sidebar");
  if (schema === null) {
    sidebar.replaceChildren(note("No graph yet. Import a file, or run CREATE GRAPH."));
    return;
  }
  const labelsOf = (kind: ElementKind): HTMLElement[] =>
    schema.labels
      .filter((label) => label.kind === kind && label.count > 0)
      .map((one) => labelRow(one, colours, actions));
  // A unique constraint is also listed among the indexes.
  const indexes = schema.indexes.filter(({ name }) => !schema.constraints.some((other) => other.name === name));
  const samples = samplesFor(schema.name).map(({ title, query }) => button(title, () => actions.run(query)));
  // What was folded or unfolded stays so when a write refreshes the lists.
  const wasOpen = new Map(Array.from(sidebar.querySelectorAll("details"), ({ id, open }) => [id, open]));
  sidebar.replaceChildren(
    ...section("samples", "Try", samples),
    ...section("nodes", counted(schema.nodeCount, "node"), labelsOf("node"), schema.nodeCount > 0),
    ...section("edges", counted(schema.edgeCount, "edge"), labelsOf("edge"), schema.edgeCount > 0),
    ...section("indexes", "Indexes", indexes.map(indexRow)),
    ...section("constraints", "Constraints", schema.constraints.map(constraintRow)),
    ...section(
      "procedures",
      "Procedures",
      VOCABULARY.procedures.map((one) => procedureRow(one, actions)),
    ),
  );
  for (const details of sidebar.querySelectorAll("details")) details.open = wasOpen.get(details.id) ?? details.open;
}

function section(id: string, title: string, rows: readonly HTMLElement[], isShown = rows.length > 0): HTMLElement[] {
  const heading = element("summary", {}, element("h2", {}, title));
  return isShown ? [element("details", { id, className: "section", open: id !== "procedures" }, heading, ...rows)] : [];
}

function row(id: string, title: readonly Child[], fact: string, ...content: readonly Child[]): HTMLElement {
  const summary = element("summary", {}, element("span", { className: "name" }, ...title), muted(fact));
  return element("details", { id: encodeURIComponent(id.toWellFormed()) }, summary, element("div", {}, ...content));
}

function labelRow(
  { name, kind, count, properties }: LabelInfo,
  colours: LabelColours,
  { run }: SidebarActions,
): HTMLElement {
  const label = quotedName(name);
  const query = kind === "node" ? `MATCH (n:${label})\nRETURN n` : `MATCH p = ()-[:${label}]->()\nRETURN p`;
  return row(
    `${kind} ${name}`,
    [colours.swatch(kind, name), name],
    count.toLocaleString(),
    definitions(properties.map((property) => [property.name, property.type])),
    button("Show some", () => run(`${query}\nLIMIT 100`)),
  );
}

function indexRow({ name, label, otherLabels = [], properties, method = "", options = {} }: IndexInfo): HTMLElement {
  const settings = Object.entries(options).map(([option, value]): [string, string] => [option, valueText(value)]);
  const title = `${[label, ...otherLabels].join("|")} (${properties.join(", ")})`;
  return row(`index ${name}`, [title], WORDS[method] ?? method, definitions([["name", name], ...settings]));
}

function constraintRow({ name, label, properties, rule, type }: ConstraintInfo): HTMLElement {
  const title = `${label} (${properties.join(", ")})`;
  return row(`constraint ${name}`, [title], type ?? WORDS[rule] ?? rule, definitions([["name", name]]));
}

function procedureRow(procedure: ProcedureInfo, { write }: SidebarActions): HTMLElement {
  const { name, summary, required, optional, columns } = procedure;
  const given = required.map((argument) => `${argument} => $${argument}`).join(", ");
  const call = `CALL ${name}(${given})\nYIELD ${columns.join(", ")}\nRETURN *\nLIMIT 100`;
  const lists = Object.entries({ needs: required, takes: optional, yields: columns });
  return row(
    `procedure ${name}`,
    [name],
    "",
    element("p", { className: "muted" }, summary.replaceAll("`", "")),
    definitions(lists.filter(([, names]) => names.length > 0).map(([term, names]) => [term, names.join(", ")])),
    button("Write a call", () => write(call)),
  );
}
