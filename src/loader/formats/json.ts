import { badRequest, GqlError } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import { NdjsonReader } from "../../transfer/ndjson-reader.ts";
import type { ElementRecord } from "../../values/element.ts";
import { jsonText } from "../../values/json/text.ts";
import { excerpt } from "../../values/strings.ts";
import type { Json } from "../../values/value.ts";
import type { Batches, PlacedElement, Source, SourceContext } from "../source.ts";
import { apocElement, isApocElement } from "./apoc-json.ts";
import { graphSource } from "./graph.ts";
import { EDGE_MEMBERS, surveyDocument } from "./json-document.ts";
import { type JsonItem, jsonItems } from "./json-items.ts";
import { ELEMENT_FIELDS, isElement, isNamedLines } from "./ndjson.ts";
import { type Fields, fieldsOf, isFields, toValue } from "./plain-values.ts";
import { type PlacedValues, recordSource } from "./records.ts";

/** Tells by a first pass which kind of JSON the file is. */
export async function openJson(context: SourceContext): Promise<Source> {
  const values = (): Batches<JsonItem> => jsonItems(context, "values");
  const document = isNamedLines(context.name ?? "") ? null : await surveyDocument(context);
  if (document === null) return itemSource(values, context);
  const { firstItems, shape } = document;
  const itemsOf = (members: readonly string[]) =>
    async function* (): Batches<JsonItem> {
      for await (const batch of jsonItems(context, "document"))
        yield batch.filter(({ member, isWholeMember }) => !isWholeMember && members.includes(member ?? ""));
    };
  const lists = [...firstItems.keys()].filter((member) => isFields(firstItems.get(member)));
  const isGraph = document.members.includes("nodes") || lists.some((member) => EDGE_MEMBERS.includes(member));
  const used = isGraph ? ["nodes", ...EDGE_MEMBERS] : lists;
  if (!isGraph && lists.length > 1) {
    const hint = "A graph has the members nodes and links. Otherwise put each list of records in a file of its own.";
    throw badRequest(`The JSON has several lists of records: ${excerpt(lists.join(", "))}`, undefined, hint);
  }
  if (used.length === 0 && document.isOneElement) return itemSource(values, context);
  if (used.length === 0) {
    const hint = "Give an array of records, one record on each line, or an object with the members nodes and links.";
    throw badRequest("The JSON is one object with no list of records in it", undefined, hint);
  }
  const unused = document.members.filter(
    (member) => !used.includes(member) && !["directed", "multigraph"].includes(member),
  );
  if (unused.length > 0)
    context.warnings.add(`These members of the JSON were left out: ${excerpt(unused.join(", "))}.`);
  const first = firstItems.get(used.find((member) => firstItems.has(member)) ?? "");
  if (!isGraph || isApocElement(first) || (isFields(first) && "kind" in first && isElement(first)))
    return itemSource(itemsOf(used), context);
  return shape.source(itemsOf(used), context);
}

/** Items that are all APOC's elements, all ours, or all flat records. */
async function itemSource(items: () => Batches<JsonItem>, context: SourceContext): Promise<Source> {
  const names = new Set<string>();
  let first: Fields | undefined;
  let hasEdges = false;
  let isInOrder = true;
  for await (const batch of items()) {
    for (const { value, line } of batch) {
      const fields = fieldsOf(value, line);
      first ??= fields;
      const isNode = fields.type === "node" || fields.kind === "node";
      isInOrder &&= !(isNode && hasEdges);
      hasEdges ||= !isNode;
      for (const name of Object.keys(fields)) names.add(name);
    }
    if (names.size > context.limits.propertyNames) throw limitExceeded("propertyNames", context.limits);
  }
  const elementsBy = (convert: (fields: Fields, line: number) => ElementRecord) =>
    async function* (): Batches<PlacedElement> {
      for await (const batch of items())
        yield batch.map(({ value, line }) => ({ record: convert(fieldsOf(value, line), line), line }));
    };
  if (isApocElement(first)) return graphSource("APOC's JSON export", elementsBy(apocElement), isInOrder, context);
  if (first === undefined || (isElement(first) && [...names].every((name) => ELEMENT_FIELDS.includes(name))))
    return graphSource(
      "JSON elements",
      elementsBy((fields, line) => ownElement(fields, line, context)),
      isInOrder,
      context,
    );
  const columns = [...names];
  async function* records(): Batches<PlacedValues> {
    for await (const batch of items()) {
      yield batch.map(({ value, line }) => {
        const fields = fieldsOf(value, line);
        return {
          values: columns.map((name) => (Object.hasOwn(fields, name) ? toValue(fields[name]) : undefined)),
          line,
        };
      });
    }
  }
  return recordSource({ description: "JSON records", names: columns, records }, context);
}

/** One of our own elements, in an array or spread over lines. The NDJSON reader knows its rules. */
function ownElement(fields: Fields, line: number, { limits }: SourceContext): ElementRecord {
  const records: ElementRecord[] = [];
  try {
    new NdjsonReader(limits, (record) => records.push(record)).push(`${writtenJson(fields)}\n`);
  } catch (error) {
    if (error instanceof GqlError) error.place = { line };
    throw error;
  }
  return records[0];
}

function writtenJson(plain: unknown): string {
  if (Array.isArray(plain)) return `[${plain.map(writtenJson).join(",")}]`;
  if (!isFields(plain)) return jsonText(plain as Json);
  const members = Object.entries(plain).map(([name, value]) => `${JSON.stringify(name)}:${writtenJson(value)}`);
  return `{${members.join(",")}}`;
}
