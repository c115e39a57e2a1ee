import { badRequest } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import { CSV_OPTIONS, IMPORT_OPTIONS, LAYOUT_OPTIONS, type Options } from "../../transfer/options.ts";
import { markedEncoding } from "../../transfer/text-decoding.ts";
import { toLatin1 } from "../../values/bytes.ts";
import { excerpt } from "../../values/strings.ts";
import type { Input } from "../input.ts";
import type { Source, SourceContext } from "../source.ts";
import { openCsv } from "./csv.ts";
import { isElement, isNamedLines, openNdjson } from "./ndjson.ts";

export const FORMATS = ["csv", "ndjson", "json", "graphml", "parquet"] as const;
export type Format = (typeof FORMATS)[number];

const SNIFFED_BYTES = 64 * 1024;
const XML = /^<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml[\s>])/i;
const JSON_START = /^(?:\{\s*["}]|\[\s*[[{\]])/;

/** The libraries are loaded only for a file that needs them. */
export async function openSource(format: Format, context: SourceContext): Promise<Source> {
  switch (format) {
    case "csv":
      return openCsv(context);
    case "ndjson":
      return openNdjson(context);
    case "json":
      return (await import("./json.ts")).openJson(context);
    case "graphml":
      return (await import("./graphml.ts")).openGraphml(context);
    case "parquet":
      return (await import("./parquet.ts")).openParquet(context);
  }
}

/** By content. The name decides only where that leaves it open. */
export async function detectFormat(input: Input, name: string, charset: string | undefined): Promise<Format> {
  const bytes = await input.start(SNIFFED_BYTES);
  const extension = /\.(\w+)(?:\.gz)?$/.exec(name.toLowerCase())?.[1] ?? "";
  if (toLatin1(bytes.subarray(0, 5)).match(/^PAR1[^ -~]/) || extension === "parquet") return "parquet";
  // Only ASCII matters here, so any narrow encoding can pass for UTF-8.
  const encoding = markedEncoding(bytes, charset ?? null);
  const text = new TextDecoder(encoding?.startsWith("utf-16") ? encoding : "utf-8").decode(bytes).trimStart();
  if (XML.test(text) || ["graphml", "xml"].includes(extension)) return "graphml";
  // Its lines would otherwise pass for records.
  if (text.startsWith('{"format":"durable-gql backup"'))
    throw badRequest("This file is a backup", undefined, "The command durable-gql restore makes a graph from it.");
  // Only the export of an empty graph has nothing in it.
  if (text === "" && name !== "" && !isNamedLines(name)) throw badRequest("The file is empty");
  if (text === "") return "ndjson";
  if (!JSON_START.test(text)) return isNamedLines(name) ? "ndjson" : extension === "json" ? "json" : "csv";
  return startsWithElement(text, name) ? "ndjson" : "json";
}

function startsWithElement(text: string, name: string): boolean {
  const [firstLine] = text.split(/[\r\n]/, 1);
  try {
    return isElement(JSON.parse(firstLine));
  } catch {
    // It is longer than what was read, or is the start of a document.
    return /^\{\s*"kind"\s*:\s*"(?:node|edge)"/.test(firstLine) || (isNamedLines(name) && /"kind"\s*:/.test(firstLine));
  }
}

export function checkOptions(format: Format, options: Options): void {
  for (const option of options.keys()) {
    if (option !== "mode" && !Object.hasOwn(IMPORT_OPTIONS, option)) {
      const hint = didYouMean(option, Object.keys(IMPORT_OPTIONS));
      throw badRequest(`There is no option ${excerpt(option)}`, undefined, hint);
    }
    if (format !== "csv" && Object.hasOwn(CSV_OPTIONS, option))
      throw badRequest(`The option ${option} is for CSV, and this file is ${format.toUpperCase()}`);
    if (format === "ndjson" && Object.hasOwn(LAYOUT_OPTIONS, option))
      throw badRequest(`The option ${option} does not apply to NDJSON, whose lines are whole elements`);
  }
}
