import { badRequest } from "../../common/errors.ts";
import type { ElementRecord } from "../../values/element.ts";
import { type Fields, fieldsOf, idOf, isFields, isLabelList, propertiesOf } from "./plain-values.ts";

const NODE_FIELDS = ["type", "id", "labels", "properties"];

/** A flat record may have a field `type` too, but then it has others of its own. */
export function isApocElement(plain: unknown): boolean {
  if (!isFields(plain)) return false;
  if (plain.type === "relationship") return isFields(plain.start) && isFields(plain.end);
  return plain.type === "node" && "id" in plain && Object.keys(plain).every((field) => NODE_FIELDS.includes(field));
}

/** `{"type":"node","id","labels","properties"}`, or `{"type":"relationship","id","label","start":{"id"},"end":{"id"}}`. */
export function apocElement(fields: Fields, line: number): ElementRecord {
  const { type, id, label, labels = label === undefined ? [] : [label], start, end } = fields;
  if (!isApocElement(fields) || !isLabelList(labels))
    throw badRequest(`Line ${line} is neither a node nor a relationship as APOC writes them`, { line });
  const common = { id: idOf(id) || null, labels, properties: propertiesOf(fieldsOf(fields.properties ?? {}, line)) };
  if (type === "node") return { kind: "node", ...common };
  return { kind: "edge", source: idOf(fieldsOf(start, line).id), target: idOf(fieldsOf(end, line).id), ...common };
}
