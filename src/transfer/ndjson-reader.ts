import { badRequest, GqlError } from "../common/errors.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { didYouMean } from "../common/suggest.ts";
import type { ElementRecord, Property } from "../values/element.ts";
import { isJsonArray, isJsonObject } from "../values/json/model.ts";
import { excerpt } from "../values/strings.ts";
import type { Json } from "../values/value.ts";
import { checkJsonSize, fromExact, parseJsonText } from "../values/wire/index.ts";
import { PlainLineReader } from "./plain-line-reader.ts";

export type RecordSink = (record: ElementRecord, line: number) => void;

const NODE_FIELDS = ["kind", "id", "labels", "properties"];
const EDGE_FIELDS = [...NODE_FIELDS, "source", "target"];

/** Reads one element from each line of a text that comes in pieces. Blank lines are skipped. */
export class NdjsonReader {
  readonly #limits: Limits;
  readonly #sink: RecordSink;
  readonly #plainLines = new PlainLineReader();
  #unfinished = "";
  #line = 0;

  constructor(limits: Limits, sink: RecordSink) {
    this.#limits = limits;
    this.#sink = sink;
  }

  push(text: string): void {
    // JSON allows no raw carriage return inside a string, so one on its own ends a line too.
    const lines = text.split(text.includes("\r") && !text.includes("\n") ? /\r(?!$)/ : "\n");
    lines[0] = this.#unfinished + lines[0];
    this.#unfinished = lines.pop() ?? "";
    for (const line of lines) this.#read(line);
    this.#checkLength(this.#unfinished, this.#line + 1);
  }

  end(): void {
    this.#read(this.#unfinished);
    this.#unfinished = "";
  }

  #read(text: string): void {
    const line = ++this.#line;
    this.#checkLength(text, line);
    if (text.trim() === "") return;
    let record: ElementRecord;
    try {
      checkJsonSize(text, this.#limits);
      record = this.#plainLines.read(text) ?? recordOf(parseJsonText(text, this.#limits));
    } catch (error) {
      if (!(error instanceof GqlError)) throw error;
      const hint =
        error.hint ??
        (line === 1 && /^\s*[[{]\s*$/.test(text) ? "NDJSON has one whole element on each line." : undefined);
      throw new GqlError(error.code, `Line ${line}: ${error.message}`, { place: { line }, hint, limit: error.limit });
    }
    this.#sink(record, line);
  }

  #checkLength(text: string, line: number): void {
    if (text.length > this.#limits.importLineBytes) throw limitExceeded("importLineBytes", this.#limits, { line });
  }
}

export function recordOf(json: Json): ElementRecord {
  if (!isJsonObject(json))
    throw badRequest("Expected a JSON object", undefined, "NDJSON has one element on each line.");
  const kind = json.get("kind");
  if (kind !== "node" && kind !== "edge") throw badRequest('"kind" must be "node" or "edge"');
  const fields = kind === "node" ? NODE_FIELDS : EDGE_FIELDS;
  for (const field of json.keys()) {
    if (!fields.includes(field))
      throw badRequest(
        `${kind === "edge" ? "An" : "A"} ${kind} has no field "${excerpt(field)}"`,
        undefined,
        didYouMean(field, fields),
      );
  }
  const id = json.get("id") ?? null;
  const common = {
    id: id === null ? null : idOf(id, "id"),
    labels: labelsOf(json.get("labels") ?? []),
    properties: propertiesOf(json.get("properties")),
  };
  if (kind === "node") return { kind, ...common };
  return { kind, source: idOf(json.get("source"), "source"), target: idOf(json.get("target"), "target"), ...common };
}

function idOf(json: Json | undefined, field: string): string {
  if (typeof json !== "string") throw badRequest(`"${field}" must be a string`);
  return json;
}

function labelsOf(json: Json): readonly string[] {
  if (isJsonArray(json) && json.every((label) => typeof label === "string")) return json;
  throw badRequest('"labels" must be an array of strings');
}

function propertiesOf(json: Json | undefined): Property[] {
  if (json === undefined || json === null) return [];
  if (!isJsonObject(json)) throw badRequest('"properties" must be an object');
  if (json.has("_id")) throw badRequest("_id is not a property", undefined, 'Give it as "id".');
  const properties: Property[] = [];
  for (const [name, value] of json) properties.push([name, fromExact(value)]);
  return properties;
}
