import cytoscape from "cytoscape";
import { colourOf, swatch } from "./colours.ts";
import { byId, counted, definitions, element, muted } from "./dom.ts";
import { captionOf, type GraphElement, textOf } from "./elements.ts";

/** The layout takes seconds beyond this. */
const MOST_ELEMENTS = 600;
const LARGEST_FITTED_ZOOM = 1.3;
const WIDEST_STRETCH = 1.4;
const PADDING = 44;

/** A result's nodes and edges, drawn. */
export class Picture {
  readonly #graph = cytoscape({ container: byId("canvas"), minZoom: 0.1, maxZoom: 3 });
  readonly #neighboursOf: (id: string) => Promise<Iterable<GraphElement>>;
  #isArranged = true;
  #isCut = false;

  constructor(neighboursOf: (id: string) => Promise<Iterable<GraphElement>>) {
    this.#neighboursOf = neighboursOf;
    this.#graph.on("tap", ({ target }) => this.#inspect(target === this.#graph ? null : target.data("element")));
    this.#graph.on("dbltap", "node", ({ target }) => this.#expand(target.data("element").id));
    this.restyle();
  }

  get isEmpty(): boolean {
    return this.#graph.nodes().empty();
  }

  replace(elements: Iterable<GraphElement>): void {
    this.#graph.elements().remove();
    this.#isCut = false;
    this.#inspect(null);
    this.#add(elements);
  }

  /** Call once it is visible: a hidden canvas has no size to fit to. */
  arrange(): void {
    this.#graph.resize();
    if (this.#isArranged) return;
    this.#isArranged = true;
    this.#graph.layout({ name: "circle", radius: 200 }).run();
    this.#graph
      .layout({
        name: "cose",
        animate: false,
        idealEdgeLength: () => 90,
        nodeRepulsion: () => 90_000,
        nodeDimensionsIncludeLabels: true,
      })
      .run();
    // The layout comes out round, and the panel is wide.
    const stretch = Math.min(WIDEST_STRETCH, this.#graph.width() / Math.max(1, this.#graph.height()));
    this.#graph.nodes().positions((node) => ({ x: node.position("x") * stretch, y: node.position("y") }));
    this.#graph.fit(undefined, PADDING);
    if (this.#graph.zoom() > LARGEST_FITTED_ZOOM) this.#graph.zoom(LARGEST_FITTED_ZOOM).center();
  }

  /** A canvas cannot read the page's colours for itself. */
  restyle(): void {
    const { color: text, backgroundColor: card, fontFamily } = getComputedStyle(byId("inspector"));
    const caption = {
      label: "data(caption)",
      "font-family": fontFamily,
      "text-background-color": card,
      "text-background-opacity": 0.85,
    };
    const line = {
      "line-color": "#8b93a7",
      "target-arrow-color": "#8b93a7",
      "target-arrow-shape": "triangle",
      "curve-style": "bezier",
    } as const;
    this.#graph.style([
      {
        selector: "node",
        style: {
          ...caption,
          color: text,
          width: 32,
          height: 32,
          "background-color": "data(colour)",
          "font-size": 13,
          "text-valign": "bottom",
          "text-margin-y": 5,
          "text-wrap": "ellipsis",
          "text-max-width": "140px",
        },
      },
      {
        selector: "edge",
        style: { ...caption, ...line, color: "#7d869c", width: 1.3, "font-size": 10, "text-rotation": "autorotate" },
      },
      { selector: "node:selected", style: { "border-width": 3, "border-color": text } },
      { selector: "edge:selected", style: { width: 3 } },
    ]);
  }

  #add(elements: Iterable<GraphElement>): void {
    for (const added of elements) {
      this.#isCut ||= this.#graph.elements().length >= MOST_ELEMENTS;
      if (this.#isCut) break;
      if (added.kind === "node") this.#addNode(added, true);
      else this.#addEdge(added);
    }
    this.#isArranged = false;
    const labels = new Set<string | undefined>(this.#graph.nodes().map((node) => node.data("element").labels[0]));
    const size = `${counted(this.#graph.nodes().length, "node")}, ${counted(this.#graph.edges().length, "edge")}`;
    const summary = this.isEmpty
      ? "Return nodes, edges or paths to see them here"
      : `${this.#isCut ? "The first " : ""}${size}`;
    byId("legend").replaceChildren(
      ...[...labels].flatMap((label) => [swatch(label, "node"), label ?? "Other"]),
      muted(summary),
    );
  }

  /** An edge's end is drawn before anything is known of it but its id. */
  #addNode(node: GraphElement, isKnown: boolean): string {
    const id = `node ${node.id}`;
    const data = { element: node, caption: captionOf(node), colour: colourOf(node.labels[0]) };
    const drawn = this.#graph.getElementById(id);
    if (drawn.empty()) this.#graph.add({ group: "nodes", data: { id, ...data } });
    else if (isKnown) drawn.data(data);
    return id;
  }

  #addEdge(edge: GraphElement): void {
    const id = `edge ${edge.id}`;
    if (this.#graph.getElementById(id).nonempty()) return;
    const [source, target] = [edge.source, edge.target].map((end) =>
      this.#addNode({ kind: "node", id: String(end), labels: [], properties: {} }, false),
    );
    this.#graph.add({ group: "edges", data: { id, source, target, element: edge, caption: edge.labels.join(" ") } });
  }

  async #expand(id: string): Promise<void> {
    this.#add(await this.#neighboursOf(id));
    this.arrange();
  }

  #inspect(inspected: GraphElement | null): void {
    const inspector = byId("inspector");
    inspector.hidden = inspected === null;
    if (inspected === null) return;
    const { kind, id, labels, properties } = inspected;
    const values = Object.entries(properties).map(([name, value]): [string, string] => [name, textOf(value)]);
    const expand = element("button", { type: "button", onclick: () => this.#expand(id) }, "Expand neighbours");
    inspector.replaceChildren(
      element("strong", {}, labels.join(", ") || kind),
      definitions([["_id", id], ...values]),
      ...(kind === "node" ? [expand] : []),
    );
  }
}
