import cytoscape from "cytoscape";
import { type Child, element } from "./dom.ts";
import type { Offers } from "./download.ts";
import { styleDrawing } from "./drawing-style.ts";
import { closeInspector } from "./inspector.ts";
import { layOut } from "./layout.ts";

const ZOOM_STEP = 1.4;
const PAN_STEP = 60;
const LARGEST_FITTED_ZOOM = 1.2;
const PADDING = 16;
/** Restyling waits for a pause in the zooming. */
const RESTYLE_DELAY_MS = 80;
const PNG_SIDE = 4000;
const KEYS_HELP = "Arrow keys move it, + and - zoom, 0 fits it, and N and P step through its elements";

export interface DrawingOptions {
  readonly title: string;
  readonly edgeLength: number;
  /** Shows a node or an edge that was clicked or stepped to. */
  inspect(chosen: cytoscape.SingularElementArgument): void;
}

/** A pane of nodes and edges, with its layout, zoom controls and keys. Each has a `caption` and a `colour` as data. */
export class Drawing {
  readonly graph: cytoscape.Core;
  readonly #options: DrawingOptions;
  readonly #canvas = element("div", { className: "canvas", tabIndex: 0, role: "application" });
  readonly #legend = element("div", { className: "legend spacer", tabIndex: 0, role: "group", ariaLabel: "Legend" });
  #isArranged = true;
  /** Until it is moved by hand, it is fitted again whenever its pane changes size. */
  #isFitted = true;
  #restyleTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(pane: HTMLElement, options: DrawingOptions) {
    this.#options = options;
    const control = (sign: string, title: string, onclick: () => void): HTMLElement =>
      element("button", { type: "button", title, ariaLabel: title, onclick }, sign);
    const controls = element(
      "div",
      { className: "zoom" },
      control("+", "Zoom in", () => this.#zoomBy(ZOOM_STEP)),
      control("−", "Zoom out", () => this.#zoomBy(1 / ZOOM_STEP)),
      control("Fit", "Fit to the pane", () => this.#fit()),
    );
    pane.append(
      element("div", { className: "stage" }, this.#canvas),
      element("div", { className: "row" }, this.#legend, controls),
    );
    this.#canvas.ariaLabel = `${options.title}. ${KEYS_HELP}`;
    this.#canvas.onkeydown = (event) => this.#onKey(event);
    this.graph = cytoscape({ container: this.#canvas, minZoom: 0.05, maxZoom: 4, boxSelectionEnabled: false });
    this.graph.on("tap", ({ target }) => (target === this.graph ? closeInspector() : options.inspect(target)));
    this.graph.on("zoom", () => {
      clearTimeout(this.#restyleTimer);
      this.#restyleTimer = setTimeout(() => this.restyle(), RESTYLE_DELAY_MS);
    });
    this.graph.on("viewport drag", () => {
      this.#isFitted = false;
    });
    new ResizeObserver(() => this.settle()).observe(this.#canvas);
    this.restyle();
  }

  get offers(): Offers {
    if (this.graph.nodes().empty()) return {};
    const content = (): Blob => {
      const bg = getComputedStyle(this.#legend).backgroundColor;
      this.restyle(1);
      const { w, h } = this.graph.elements().boundingBox();
      const png = this.graph.png({ output: "blob", full: true, bg, scale: Math.min(2, PNG_SIDE / Math.max(w, h)) });
      this.restyle();
      return png;
    };
    return { png: { title: "PNG of the picture", content } };
  }

  /** Call after changing the elements. */
  update(legend: readonly Child[]): void {
    this.#legend.replaceChildren(...legend);
    this.#isArranged = false;
    this.settle();
  }

  /** Lays it out and fits it, if it needs that. A hidden pane has no size to fit to, and so waits. */
  settle(): void {
    if (this.#canvas.clientWidth === 0) return;
    const needsFit = this.#isFitted || !this.#isArranged;
    this.graph.resize();
    if (!this.#isArranged) this.#arrange();
    if (needsFit) this.#fit();
  }

  focus(): void {
    this.#canvas.focus();
  }

  restyle(zoom = this.graph.zoom()): void {
    styleDrawing(this.graph, this.#legend, zoom);
  }

  #arrange(): void {
    this.#isArranged = true;
    this.restyle(1);
    if (this.graph.nodes().nonempty()) layOut(this.graph, this.#options.edgeLength);
  }

  #fit(): void {
    // Twice, since the captions' size depends on the zoom, and counts towards what must fit.
    for (let pass = 0; pass < 2; pass++) {
      this.graph.fit(undefined, PADDING);
      if (this.graph.zoom() > LARGEST_FITTED_ZOOM) this.graph.zoom(LARGEST_FITTED_ZOOM).center();
      this.restyle();
    }
    this.#isFitted = true;
  }

  #zoomBy(factor: number): void {
    const renderedPosition = { x: this.graph.width() / 2, y: this.graph.height() / 2 };
    this.graph.zoom({ level: this.graph.zoom() * factor, renderedPosition });
  }

  #step(direction: 1 | -1): void {
    const all = this.graph.elements().toArray();
    const current = all.findIndex((one) => one.selected());
    const next = all.at(current < 0 && direction < 0 ? -1 : (current + direction) % all.length);
    if (next === undefined) return;
    this.graph.elements().unselect();
    this.graph.center(next.select());
    this.#options.inspect(next);
  }

  #onKey(event: KeyboardEvent): void {
    const actions: Readonly<Record<string, () => void>> = {
      arrowleft: () => this.graph.panBy({ x: PAN_STEP, y: 0 }),
      arrowright: () => this.graph.panBy({ x: -PAN_STEP, y: 0 }),
      arrowup: () => this.graph.panBy({ x: 0, y: PAN_STEP }),
      arrowdown: () => this.graph.panBy({ x: 0, y: -PAN_STEP }),
      "+": () => this.#zoomBy(ZOOM_STEP),
      "=": () => this.#zoomBy(ZOOM_STEP),
      "-": () => this.#zoomBy(1 / ZOOM_STEP),
      0: () => this.#fit(),
      n: () => this.#step(1),
      p: () => this.#step(-1),
    };
    const action = actions[event.key.toLowerCase()];
    if (action === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }
}
