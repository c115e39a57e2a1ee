import type { ElementKind, LabelInfo } from "../client/index.ts";
import { element } from "./dom.ts";

/** Each shows on both the light and the dark background. */
const NODE_PALETTE = (
  "#5b6cf0 #f08a3c #1fa98a #d6569b #d9b514 #35b4e8 #9a55e0 #dd4040 #76b82a #9c6b43 #f2a0c0 #1f6f9e #b3a6f5 #3f7a3a " +
  "#a3305f #7fd8c4"
).split(" ");
const UNLABELLED = "#8b93a7";
/** Stepping round the colour wheel by this angle keeps any number of hues spread out. */
const GOLDEN_ANGLE = 137.508;
const LIGHTNESSES = [56, 64, 48];

/** A colour for each label of one graph. They follow the schema's order, so a label keeps its colour as others come. */
export class LabelColours {
  readonly #colours = { node: new Map<string, string>(), edge: new Map<string, string>() };
  readonly #counts = { node: new Map<string, number>(), edge: new Map<string, number>() };

  constructor(labels: readonly LabelInfo[] = []) {
    for (const { kind, name, count } of labels) {
      this.#counts[kind].set(name, count);
      this.colourOf(kind, name);
    }
  }

  /** The rarest label says the most: a node that is both Message and Post is shown as a Post. */
  mainLabel({ kind, labels }: { kind: ElementKind; labels: readonly string[] }): string | undefined {
    const countOf = (label: string): number => this.#counts[kind].get(label) ?? 0;
    return labels.toSorted((one, other) => countOf(one) - countOf(other) || one.localeCompare(other)).at(0);
  }

  colourOf(kind: ElementKind, label: string | undefined): string {
    if (label === undefined) return UNLABELLED;
    const assigned = this.#colours[kind];
    const colour = assigned.get(label) ?? nthColour(kind, assigned.size);
    assigned.set(label, colour);
    return colour;
  }

  swatch(kind: ElementKind, label: string | undefined): HTMLElement {
    const dot = element("span", { className: `dot ${kind}` });
    dot.style.background = this.colourOf(kind, label);
    return dot;
  }

  /** A legend's entries, one for each different label. */
  keys(kind: ElementKind, labels: readonly (string | undefined)[]): HTMLElement[] {
    return [...new Set(labels)].map((label) =>
      element("span", { className: "row" }, this.swatch(kind, label), label ?? "Other"),
    );
  }
}

/** Edges are greyer than nodes, to stay behind them. */
function nthColour(kind: ElementKind, position: number): string {
  if (kind === "node" && position < NODE_PALETTE.length) return NODE_PALETTE[position];
  const hue = Math.round(215 + position * GOLDEN_ANGLE) % 360;
  return `hsl(${hue}, ${kind === "node" ? 70 : 42}%, ${LIGHTNESSES[position % LIGHTNESSES.length]}%)`;
}
