import { badRequest } from "../../common/errors.ts";
import { typesIn } from "../../transfer/csv/layout.ts";
import { listOf } from "../../transfer/options.ts";
import type { ElementRecord, Property } from "../../values/element.ts";
import { type Batches, converted, type PlacedElement, type Source, type SourceContext } from "../source.ts";
import { retyper, warnOfDates } from "./retype.ts";

export const UNDIRECTED =
  "The file has undirected edges. Each was stored once, from its source to its target, and -[]- matches it either way.";

/** A file that has both nodes and edges, with the options applied to them. `isInOrder`: no node follows an edge. */
export function graphSource(
  description: string,
  read: () => Batches<PlacedElement>,
  isInOrder: boolean,
  context: SourceContext,
): Source {
  const { options, warnings } = context;
  const prefix = options.get("idPrefix") ?? "";
  const [sourcePrefix, targetPrefix] = ["sourcePrefix", "targetPrefix"].map((option) => options.get(option) ?? prefix);
  const nodeLabels = [options.get("label") ?? ""].filter(Boolean);
  const kept = listOf(options, "properties");
  const retypers = new Map(typesIn(options).map(([name, type]) => [name, retyper({ name }, type, options)]));
  const unseen = new Set([...(kept ?? []), ...retypers.keys()]);
  const skipsEmptyEnds = options.get("missingNodes")?.toLowerCase() === "skip";
  const judged = new Set(retypers.keys());

  const adjustedProperty = ([name, value]: Property, line: number): Property[] => {
    unseen.delete(name);
    if (kept?.includes(name) === false) return [];
    if (value !== null && !judged.has(name)) {
      judged.add(name);
      warnOfDates({ name }, value, context);
    }
    if (name === "_id") warnings.add("No property can be named _id, so that one was named _id_.");
    const retype = retypers.get(name);
    return [[name === "_id" ? "_id_" : name, retype === undefined ? value : retype(value, line)]];
  };

  const adjusted = ({ record, line }: PlacedElement): ElementRecord => {
    const properties = record.properties.flatMap((property) => adjustedProperty(property, line));
    if (record.id === "") throw badRequest(`Line ${line} has a ${record.kind} with no id`, { line });
    const id = record.id === null ? null : prefix + record.id;
    if (record.kind === "node")
      return { ...record, id, labels: record.labels.length > 0 ? record.labels : nodeLabels, properties };
    const [source, target] = [
      record.source && sourcePrefix + record.source,
      record.target && targetPrefix + record.target,
    ];
    if (skipsEmptyEnds || (source !== "" && target !== "")) return { ...record, id, source, target, properties };
    const hint = "Add missingNodes=skip to leave such edges out.";
    throw badRequest(`Line ${line} has an edge with no ${source === "" ? "source" : "target"}`, { line }, hint);
  };

  async function* elements(): Batches<PlacedElement> {
    // An edge must come after its nodes, which takes two passes over a file that mixes them.
    for (const kind of isInOrder ? [undefined] : ["node", "edge"]) {
      for await (const batch of read()) {
        const wanted = batch.filter(({ record }) => kind === undefined || record.kind === kind);
        yield wanted.map((element) => ({ record: adjusted(element), line: element.line }));
      }
    }
    if (unseen.size > 0) throw badRequest(`The file has no property ${[...unseen].join(" or ")}`);
  }
  // Many elements may share a line, so a line says nothing of how far a load got.
  return converted({ description, isInOrder: false, elements });
}
