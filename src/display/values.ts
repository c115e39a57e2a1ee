// A result's JSON values as text for people, in the shell and the console.
import type { Edge, Node, Path } from "../client/index.ts";

const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** It checks the whole shape, since a stored JSON value may imitate a part of it. */
export function isElement(value: unknown): value is Node | Edge {
  if (!isRecord(value) || typeof value.id !== "string" || !isRecord(value.properties)) return false;
  const { kind, labels, source, target } = value;
  if (!Array.isArray(labels) || !labels.every((label) => typeof label === "string")) return false;
  return kind === "node" || (kind === "edge" && typeof source === "string" && typeof target === "string");
}

export function isPath(value: unknown): value is Path {
  if (!isRecord(value) || value.kind !== "path" || !Array.isArray(value.elements)) return false;
  return value.elements.length > 0 && value.elements.every(isElement);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A label or a property's name as a query must write it. */
export function quotedName(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replace(/[`\\]/g, "\\$&")}\``;
}

/**
 * A value much as a query would write it. A list of more than `mostItems` is cut, and says how long it is.
 *
 * @example
 * valueText(path, 2); // (:Doc {vector: [0.1, 0.2, … 768 items]})<-[:Wrote]-(:Person {name: 'Ada'})
 */
export function valueText(value: unknown, mostItems = Number.POSITIVE_INFINITY): string {
  const textOf = (part: unknown): string => valueText(part, mostItems);
  if (value === null) return "NULL";
  if (typeof value === "string") return `'${value.replace(/['\\\n\r\t]/g, (mark) => ESCAPES[mark] ?? `\\${mark}`)}'`;
  if (isPath(value)) return pathParts(value, textOf).join("");
  if (isElement(value)) {
    const labels = value.labels.map((label) => `:${quotedName(label)}`).join("");
    const filler = Object.keys(value.properties).length > 0 ? `${labels} ${textOf(value.properties)}`.trim() : labels;
    return value.kind === "node" ? `(${filler})` : `[${filler}]`;
  }
  if (Array.isArray(value)) {
    const rest = value.length > mostItems ? [`… ${value.length} items`] : [];
    return `[${[...value.slice(0, mostItems).map(textOf), ...rest].join(", ")}]`;
  }
  if (!isRecord(value)) return String(value);
  const fields = Object.entries(value).map(([name, field]) => `${quotedName(name)}: ${textOf(field)}`);
  return `{${fields.join(", ")}}`;
}

/** A path's elements as `show` gives them, with an arrow around each edge that says which way it points. */
export function pathParts<Part>({ elements }: Path, show: (element: Node | Edge) => Part): (Part | string)[] {
  return elements.flatMap((element, index) => {
    if (element.kind === "node") return [show(element)];
    return element.source === elements[index - 1]?.id ? ["-", show(element), "->"] : ["<-", show(element), "-"];
  });
}
