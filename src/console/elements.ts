export interface GraphElement {
  readonly kind: "node" | "edge";
  readonly id: string;
  readonly labels: readonly string[];
  readonly properties: Readonly<Record<string, unknown>>;
  readonly source?: string;
  readonly target?: string;
}

const CAPTION_PROPERTIES = /name|title/i;

function isElement(value: object): value is GraphElement {
  const { kind, id, labels, properties } = value as Partial<GraphElement>;
  return (kind === "node" || kind === "edge") && typeof id === "string" && Array.isArray(labels) && !!properties;
}

/** The nodes and edges anywhere inside a result: in paths, lists, records and `TO_JSON`. */
export function* elementsIn(value: unknown): Generator<GraphElement> {
  if (typeof value !== "object" || value === null) return;
  if (isElement(value)) yield value;
  else for (const part of Object.values(value)) yield* elementsIn(part);
}

export function captionOf({ id, properties }: GraphElement): string {
  const named = Object.entries(properties).find(
    ([name, value]) => CAPTION_PROPERTIES.test(name) && typeof value === "string",
  );
  return String(named?.[1] ?? id);
}

/** Elements read much as patterns do. */
export function textOf(value: unknown): string {
  if (typeof value === "string") return value;
  if (typeof value !== "object" || value === null) return String(value);
  if (isElement(value)) {
    const properties = Object.entries(value.properties).map(([name, held]) => `${name}: ${JSON.stringify(held)}`);
    const filler = `${value.labels.map((label) => `:${label}`).join("")}${properties.length > 0 ? ` {${properties.join(", ")}}` : ""}`;
    return value.kind === "node" ? `(${filler})` : `[${filler}]`;
  }
  const elements = [...elementsIn(value)];
  const isPath = "kind" in value && value.kind === "path" && elements.length > 0;
  return isPath ? elements.map(textOf).join("\n") : JSON.stringify(value);
}
