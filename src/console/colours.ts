import { element } from "./dom.ts";

/** Each reads on both the light and the dark background. */
const PALETTE = ["#5b6cf0", "#f08a3c", "#1fa98a", "#d6569b", "#c9a21a", "#35a4d8", "#9a66e0", "#dd5a52", "#76a832"];
const UNLABELLED = "#8b93a7";

const assigned = new Map<string, string>();

export function resetColours(): void {
  assigned.clear();
}

export function colourOf(label: string | undefined): string {
  if (label === undefined) return UNLABELLED;
  const colour = assigned.get(label) ?? PALETTE[assigned.size % PALETTE.length];
  assigned.set(label, colour);
  return colour;
}

export function swatch(label: string | undefined, kind: "node" | "edge"): HTMLElement {
  const dot = element("span", { className: `dot ${kind}` });
  dot.style.background = kind === "node" ? colourOf(label) : UNLABELLED;
  return dot;
}
