import { type SourceContext, textsOf } from "../source.ts";
import { jsonItems } from "./json-items.ts";
import { NodeLinkShape } from "./node-link.ts";
import { isFields } from "./plain-values.ts";

export const EDGE_MEMBERS = ["links", "edges", "rels", "relationships"];

/** What a first pass finds in a JSON file that is one object. */
export interface Document {
  /** Those that hold anything. */
  readonly members: readonly string[];
  readonly firstItems: ReadonlyMap<string, unknown>;
  readonly shape: NodeLinkShape;
  /** Whether the object is itself an element or a flat record. */
  readonly isOneElement: boolean;
}

/** Null unless the file is one object. */
export async function surveyDocument(context: SourceContext): Promise<Document | null> {
  for await (const text of textsOf(context)) {
    if (text.trim() === "") continue;
    if (!text.trimStart().startsWith("{")) return null;
    break;
  }
  const members = new Set<string>();
  const firstItems = new Map<string, unknown>();
  const shape = new NodeLinkShape(context.options);
  let hasEnded = false;
  let isNested = false;
  for await (const batch of jsonItems(context, "document")) {
    for (const { member, value, isWholeMember } of batch) {
      if (hasEnded) return null;
      hasEnded = member === null;
      if (member === null) continue;
      // An array's items have been taken out of it by now.
      const isEmptied = typeof value === "object" && Object.keys(value ?? {}).length === 0;
      if (!isWholeMember || !isEmptied || member === "nodes") members.add(member);
      if (member === "directed") shape.isUndirected = value === false;
      isNested ||= isWholeMember ? isFields(value) && member !== "properties" : Array.isArray(value);
      if (isWholeMember) continue;
      if (!firstItems.has(member)) firstItems.set(member, value);
      if (member === "nodes") shape.observeNode(value);
      else if (EDGE_MEMBERS.includes(member)) shape.observeEdge(value);
    }
  }
  return { members: [...members], firstItems, shape, isOneElement: !isNested || members.has("type") };
}
