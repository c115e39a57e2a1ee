import type { Edge, Node } from "../client/index.ts";
import { isElement } from "../display/values.ts";

export type GraphElement = Node | Edge;

/** The properties that may name a node, the likeliest first. */
const CAPTION_PROPERTIES = [/^(?:name|title)$/i, /name|title/i, /^(?:content|text|body)$/i];
const LONGEST_CAPTION = 28;

/** The nodes and edges anywhere inside a result: in paths, lists, records and `TO_JSON`. */
export function* elementsIn(value: unknown): Generator<GraphElement> {
  if (isElement(value)) yield value;
  else if (typeof value === "object" && value !== null)
    for (const part of Object.values(value)) yield* elementsIn(part);
}

export function captionOf({ id, properties }: GraphElement): string {
  const texts = Object.entries(properties).filter(([, value]) => typeof value === "string" && value !== "");
  const [named] = CAPTION_PROPERTIES.flatMap((pattern) => texts.filter(([name]) => pattern.test(name)));
  return named === undefined ? id : shortened(String(named[1]), LONGEST_CAPTION);
}

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
}
