import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { readImportBody } from "../../src/transfer/import-body.ts";
import { ndjsonLine } from "../../src/transfer/ndjson-writer.ts";

/** An element in its exact form, without null properties. */
export function plain(record) {
  return JSON.parse(ndjsonLine({ ...record, properties: record.properties.filter(([, value]) => value !== null) }));
}

/** Reads a body in chunks of `chunkSize` bytes, into a graph that has the nodes `stored`. */
export async function read(body, query = "label=T", { contentType = "text/csv", chunkSize = 4096, stored = [] } = {}) {
  const bytes = Buffer.from(body);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkSize) }, (_, at) =>
    bytes.subarray(at * chunkSize, (at + 1) * chunkSize),
  );
  const elements = [];
  const nodes = new Set(stored);
  const graph = {
    add(record) {
      if (record.kind === "node") nodes.add(record.id);
      elements.push(plain(record));
    },
    hasNode: (id) => nodes.has(id),
    removed: new Map(),
  };
  const request = { contentType, mode: "insert", options: new Map(new URLSearchParams(query)) };
  return { elements, ...(await readImportBody(chunks, request, DEFAULT_LIMITS, graph)) };
}

/** Reads one column, named v, beside a first one of text. */
export async function readColumn(cells, query = "label=T", delimiter = ",") {
  const { elements, columns, warnings } = await read(
    [`name${delimiter}v`, ...cells.map((cell) => `x${delimiter}${cell}`)].join("\n"),
    query,
  );
  return { type: columns[1].type, values: elements.map(({ properties }) => properties.v), warnings };
}
