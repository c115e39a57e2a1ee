import { limitExceeded } from "../../common/limits.ts";
import { NdjsonReader } from "../../transfer/ndjson-reader.ts";
import { type Batches, type Entry, type PlacedElement, type Source, type SourceContext, textsOf } from "../source.ts";

export const ELEMENT_FIELDS = ["kind", "id", "labels", "properties", "source", "target"];

/** Whether parsed JSON is meant as one of our elements, even a faulty one, rather than as a flat record. */
export function isElement(json: unknown): boolean {
  if (typeof json !== "object" || json === null || Array.isArray(json)) return false;
  const { kind, properties, error } = json as Record<string, unknown>;
  const fields = Object.keys(json);
  if (kind === "node" || kind === "edge" || fields.length === 0) return true;
  // An export that failed at once has only its error.
  if (fields.length === 1 && typeof error === "object") return true;
  return typeof properties === "object" && fields.every((field) => ELEMENT_FIELDS.includes(field));
}

export function isNamedLines(fileName: string): boolean {
  return /\.(?:ndjson|jsonl)(?:\.gz)?$/i.test(fileName);
}

/** Our own format, whose lines are sent as they are. */
export function openNdjson(context: SourceContext): Source {
  async function* entries(): Batches<Entry> {
    let unfinished = "";
    let line = 0;
    const placed = (lines: readonly string[]): Entry[] =>
      lines.map((text) => ({ text, line: ++line })).filter(({ text }) => text.trim() !== "");
    for await (const text of textsOf(context)) {
      const lines = text.split("\n");
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? "";
      yield placed(lines);
      if (unfinished.length > context.limits.importLineBytes)
        throw limitExceeded("importLineBytes", context.limits, { line: line + 1 });
    }
    yield placed([unfinished]);
  }

  async function* elements(): Batches<PlacedElement> {
    const batch: PlacedElement[] = [];
    const reader = new NdjsonReader(context.limits, (record, line) => batch.push({ record, line }));
    for await (const text of textsOf(context)) {
      reader.push(text);
      yield batch.splice(0);
    }
    reader.end();
    yield batch;
  }

  return { description: "NDJSON", place: "line", isInOrder: true, entries, elements };
}
