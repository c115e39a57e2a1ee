import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { detectFormat, openSource } from "../../src/loader/formats/index.ts";
import { Input } from "../../src/loader/input.ts";
import { plain } from "../transfer/read.ts";

/** Reads a file as the command would, telling its format by its content. */
export async function convert(content, query = "", name = "") {
  const input = await Input.open(new Blob([content]), () => {});
  const options = new Map(new URLSearchParams(query));
  const warnings = new Set<string>();
  const context = {
    input,
    name,
    options,
    warnings,
    limits: DEFAULT_LIMITS,
    defaultLabel: "File",
    hasNode: () => false,
  };
  const source = await openSource(await detectFormat(input, name, undefined), context);
  const elements = [];
  for await (const batch of source.elements()) elements.push(...batch.map(({ record }) => plain(record)));
  return { description: source.description, elements, warnings: [...warnings] };
}

export const node = (id, labels = [], properties = {}) => ({ kind: "node", id, labels, properties });
export const edge = (source, target, labels = [], properties = {}, id = null) => ({
  ...node(id, labels, properties),
  kind: "edge",
  source,
  target,
});
