import type { Edge } from "../client/index.ts";
import { LabelColours } from "./colours.ts";
import { byId, counted, muted } from "./dom.ts";
import { Drawing } from "./drawing.ts";
import { captionOf, type GraphElement } from "./elements.ts";

/** The layout takes seconds beyond this. */
const MOST_ELEMENTS = 600;

interface PictureActions {
  inspect(chosen: GraphElement): void;
  expand(node: GraphElement): void;
}

/** A result's nodes and edges, drawn. */
export class Picture {
  readonly drawing: Drawing;
  #colours = new LabelColours();
  #isCut = false;

  constructor({ inspect, expand }: PictureActions) {
    this.drawing = new Drawing(byId("picture"), {
      title: "The result as a graph",
      edgeLength: 70,
      inspect: (chosen) => inspect(chosen.data("element")),
    });
    this.drawing.graph.on("dbltap", "node", ({ target }) => expand(target.data("element")));
  }

  get isEmpty(): boolean {
    return this.drawing.graph.nodes().empty();
  }

  get hasEdges(): boolean {
    return this.drawing.graph.edges().nonempty();
  }

  replace(elements: Iterable<GraphElement>, colours: LabelColours): void {
    this.drawing.graph.elements().remove();
    this.#colours = colours;
    this.add(elements);
  }

  /** Each call may add as many as a result does, so that a node of a full picture can still be expanded. */
  add(elements: Iterable<GraphElement>): void {
    const { graph } = this.drawing;
    const most = graph.elements().length + MOST_ELEMENTS;
    this.#isCut &&= !this.isEmpty;
    for (const added of elements) {
      const isNew = graph.getElementById(keyOf(added)).empty();
      if (isNew && graph.elements().length >= most) {
        this.#isCut = true;
        break;
      }
      if (added.kind === "edge" && isNew) this.#addEdge(added);
      else if (isNew) graph.add({ group: "nodes", data: this.#dataOf(added) });
      else graph.getElementById(keyOf(added)).data(this.#dataOf(added));
    }
    this.drawing.update(this.#legend());
  }

  /** An edge's end is drawn even if nothing is known of it but its id. */
  #addEdge(edge: Edge): void {
    const { graph } = this.drawing;
    const [source, target] = [edge.source, edge.target].map((id) => {
      const data = this.#dataOf({ kind: "node", id, labels: [], properties: {} });
      if (graph.getElementById(data.id).empty()) graph.add({ group: "nodes", data });
      return data.id;
    });
    graph.add({ group: "edges", data: { ...this.#dataOf(edge), source, target } });
  }

  #dataOf(drawn: GraphElement): { id: string; element: GraphElement; caption: string; colour: string } {
    const caption = drawn.kind === "node" ? captionOf(drawn) : drawn.labels.join(" ");
    const colour = this.#colours.colourOf(drawn.kind, this.#colours.mainLabel(drawn));
    return { id: keyOf(drawn), element: drawn, caption, colour };
  }

  #legend(): HTMLElement[] {
    if (this.isEmpty) return [muted("Return nodes, edges or paths to see them here")];
    const groups = { node: this.drawing.graph.nodes(), edge: this.drawing.graph.edges() };
    const keys = (["node", "edge"] as const).flatMap((kind) => {
      const labels = groups[kind].map((drawn) => this.#colours.mainLabel(drawn.data("element")));
      return this.#colours.keys(kind, labels);
    });
    const size = `${counted(groups.node.length, "node")}, ${counted(groups.edge.length, "edge")}`;
    return [muted(`${this.#isCut ? "The first " : ""}${size}`), ...keys];
  }
}

function keyOf({ kind, id }: GraphElement): string {
  return `${kind} ${id}`;
}
