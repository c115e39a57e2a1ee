import type cytoscape from "cytoscape";
import type { Client, ElementKind, GraphInfo } from "../client/index.ts";
import type { Connection } from "../display/connections.ts";
import { quotedName } from "../display/values.ts";
import type { LabelColours } from "./colours.ts";
import { button, byId, counted, definitions, element, muted } from "./dom.ts";
import { Drawing } from "./drawing.ts";
import { inspect } from "./inspector.ts";

/** What the inspector says of a circle or an arrow. */
interface Details {
  readonly kind: ElementKind;
  readonly label: string | null;
  readonly facts: string;
  /** It finds some of what the circle or the arrow stands for. */
  readonly query: string;
}

const MOST_LABELS = 150;
const MOST_CONNECTIONS = 300;
const NO_LABEL = "No label";

export async function fetchConnections(client: Client, graph: string): Promise<Connection[]> {
  return (await client.query<Connection>("CALL db.connections()", { graph })).rows;
}

/** A circle for each label of nodes, and an arrow for each way in which edges join them. */
export class SchemaDiagram {
  readonly drawing = new Drawing(byId("diagram"), {
    title: "The graph's schema",
    edgeLength: 150,
    inspect: (chosen) => this.#inspect(chosen.data("details")),
  });
  readonly #run: (query: string) => void;
  #shown: { readonly schema: GraphInfo; readonly colours: LabelColours } | null = null;

  constructor(run: (query: string) => void) {
    this.#run = run;
  }

  shows(schema: GraphInfo | null): boolean {
    return this.#shown?.schema === schema;
  }

  clear(): void {
    this.#shown = null;
    this.drawing.graph.elements().remove();
    this.drawing.update([]);
  }

  show(schema: GraphInfo, connections: readonly Connection[], colours: LabelColours): void {
    this.clear();
    this.#shown = { schema, colours };
    // A label that only ever stands beside a rarer one, as Message does beside Post, would repeat that one's arrows.
    const mainLabels = (kind: ElementKind): Set<string | null> =>
      new Set(schema.labelSets.filter((set) => set.kind === kind).map((set) => colours.mainLabel(set) ?? null));
    const [nodeLabels, edgeLabels] = [mainLabels("node"), mainLabels("edge")];
    const circles = [...nodeLabels].slice(0, MOST_LABELS);
    const joins = connections.filter(
      ({ source, label, target }) => edgeLabels.has(label) && circles.includes(source) && circles.includes(target),
    );
    const arrows = joins.slice(0, MOST_CONNECTIONS);
    this.drawing.graph.add([
      ...circles.map((label) => circleFor(label, schema, colours)),
      ...arrows.map((connection) => arrowFor(connection, colours)),
    ]);
    const isCut = circles.length < nodeLabels.size || arrows.length < joins.length;
    const size = `${counted(circles.length, "label")}, ${counted(arrows.length, "connection")}`;
    const keys = colours.keys(
      "edge",
      arrows.map(({ label }) => label ?? undefined),
    );
    this.drawing.update([muted(`${isCut ? "The first " : ""}${size}`), ...keys]);
  }

  #inspect({ kind, label, facts, query }: Details): void {
    if (this.#shown === null) return;
    const { schema, colours } = this.#shown;
    const properties = schema.labels.find((one) => one.kind === kind && one.name === label)?.properties ?? [];
    const content = [
      element("p", { className: "muted" }, facts),
      definitions(properties.map(({ name, type }) => [name, type])),
      button("Show some", () => this.#run(query)),
    ];
    inspect([colours.swatch(kind, label ?? undefined), label ?? NO_LABEL], content, false);
  }
}

function circleFor(label: string | null, { labelSets }: GraphInfo, colours: LabelColours): cytoscape.ElementDefinition {
  const sets = labelSets.filter(
    ({ kind, labels }) => kind === "node" && (label === null ? labels.length === 0 : labels.includes(label)),
  );
  const size = counted(
    sets.reduce((sum, { count }) => sum + count, 0),
    "node",
  );
  const others = sets[0].labels.filter(
    (other) => other !== label && sets.every(({ labels }) => labels.includes(other)),
  );
  const facts = others.length > 0 ? `${size}, also labelled ${others.join(", ")}` : size;
  const details: Details = { kind: "node", label, facts, query: `MATCH (n${labelTest(label)})\nRETURN n\nLIMIT 100` };
  const colour = colours.colourOf("node", label ?? undefined);
  return { group: "nodes", data: { id: JSON.stringify(label), caption: label ?? NO_LABEL, colour, details } };
}

function arrowFor(
  { source, label, target, edges, exact }: Connection,
  colours: LabelColours,
): cytoscape.ElementDefinition {
  const facts = `${exact ? "" : "About "}${counted(edges, "edge")} from ${source ?? NO_LABEL} to ${target ?? NO_LABEL}`;
  const pattern = `(${labelTest(source)})-[${labelTest(label)}]->(${labelTest(target)})`;
  const details: Details = { kind: "edge", label, facts, query: `MATCH p = ${pattern}\nRETURN p\nLIMIT 50` };
  const ends = { source: JSON.stringify(source), target: JSON.stringify(target) };
  const colour = colours.colourOf("edge", label ?? undefined);
  return { group: "edges", data: { id: pattern, ...ends, caption: label ?? "", colour, details } };
}

function labelTest(label: string | null): string {
  return label === null ? ":!%" : `:${quotedName(label)}`;
}
