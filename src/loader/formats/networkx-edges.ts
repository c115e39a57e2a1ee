import { badRequest, GqlError } from "../../common/errors.ts";
import { NETWORKX_EDGE } from "../../transfer/csv/dialect.ts";
import { unescaped } from "../../transfer/csv/lists.ts";
import type { Head } from "../../transfer/lines.ts";
import { shown } from "../../transfer/options.ts";
import type { Property } from "../../values/element.ts";
import { isJsonObject } from "../../values/json/model.ts";
import { fromExact, parseJsonText } from "../../values/wire/index.ts";
import { type Batches, converted, type PlacedElement, type Source, type SourceContext } from "../source.ts";

/** NetworkX's `write_edgelist` writes `a b {'weight': 3}`: the two ends, and a Python dictionary of properties. */

const COLUMNS = { source: "1", target: "2", header: "false", types: "3:STRING" };
const PYTHON_TOKEN = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|\b(?:True|False|None)\b/g;

/** Null for any other file, and where the options say what the third column is. */
export function withNetworkxColumns(head: Head, context: SourceContext): SourceContext | null {
  const isExplained = ["columns", "properties", "types", "delimiter"].some((option) => context.options.has(option));
  if (isExplained || !NETWORKX_EDGE.test(head.text)) return null;
  return { ...context, options: new Map([...Object.entries(COLUMNS), ...context.options]) };
}

export function networkxSource(csv: Source, context: SourceContext): Source {
  async function* elements(): Batches<PlacedElement> {
    for await (const batch of csv.elements()) {
      yield batch.map(({ record, line }) => {
        const properties = record.properties.flatMap(([, text]) => propertiesIn(String(text), line, context));
        return { record: { ...record, properties }, line };
      });
    }
  }
  return converted({ description: "NetworkX's edge list", isInOrder: true, namedLabel: csv.namedLabel, elements });
}

function propertiesIn(dictionary: string, line: number, { limits }: SourceContext): Property[] {
  const text = dictionary.replace(PYTHON_TOKEN, (word, single?: string, double?: string) => {
    const string = single ?? double;
    return string === undefined ? word.toLowerCase().replace("none", "null") : JSON.stringify(unescaped(string));
  });
  try {
    const json = parseJsonText(text, limits);
    if (isJsonObject(json)) return Array.from(json, ([name, value]) => [name, fromExact(value)]);
  } catch (error) {
    if (!(error instanceof GqlError)) throw error;
  }
  const hint = "Add source=1 target=2 types=3:STRING to keep it as text.";
  throw badRequest(`Line ${line}: ${shown(dictionary)} is not a dictionary of plain values`, { line }, hint);
}
