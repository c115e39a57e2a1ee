import { swatch } from "./colours.ts";
import { byId, counted, definitions, element, muted } from "./dom.ts";
import { quoted } from "./editor.ts";
import { samplesFor } from "./samples.ts";

interface Property {
  readonly name: string;
  readonly type: string;
}

interface Label {
  readonly name: string;
  readonly kind: "node" | "edge";
  readonly count: number;
  readonly properties: readonly Property[];
}

export interface Schema {
  readonly name: string;
  readonly nodeCount: number;
  readonly edgeCount: number;
  readonly labels: readonly Label[];
  readonly properties: readonly Property[];
  readonly indexes: readonly { readonly label: string; readonly properties: readonly string[] }[];
}

export function showSidebar(schema: Schema | null, run: (query: string) => void): void {
  const button = (title: string, query: string): HTMLElement =>
    element("button", { type: "button", className: "sample", onclick: () => run(query) }, title);
  const labelRow = ({ name, kind, count, properties }: Label): HTMLElement => {
    const query =
      kind === "node" ? `MATCH (n:${quoted(name)})\nRETURN n` : `MATCH p = ()-[:${quoted(name)}]->()\nRETURN p`;
    return element(
      "details",
      {},
      element(
        "summary",
        {},
        swatch(name, kind),
        name,
        element("span", { className: "spacer" }),
        muted(count.toLocaleString()),
      ),
      definitions(properties.map((property) => [property.name, property.type])),
      button("Show some", `${query}\nLIMIT 100`),
    );
  };
  const section = (title: string, rows: readonly HTMLElement[]): HTMLElement[] => [element("h2", {}, title), ...rows];
  if (schema === null) {
    byId("schema").replaceChildren(
      element("p", { className: "empty" }, "No graph yet. Drop a CSV or NDJSON file here."),
    );
    byId("samples").replaceChildren();
    return;
  }
  const labelsOf = (kind: Label["kind"]): HTMLElement[] =>
    schema.labels.filter((label) => label.kind === kind).map(labelRow);
  const indexes = definitions(schema.indexes.map(({ label, properties }) => [label, properties.join(", ")]));
  byId("schema").replaceChildren(
    ...section(counted(schema.nodeCount, "node"), labelsOf("node")),
    ...section(counted(schema.edgeCount, "edge"), labelsOf("edge")),
    ...(schema.indexes.length > 0 ? section("Indexes", [indexes]) : []),
  );
  byId("samples").replaceChildren(
    ...section(
      "Try",
      samplesFor(schema.name).map(({ title, query }) => button(title, query)),
    ),
  );
}
