import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { readImportBody } from "../../src/transfer/import-body.ts";
import { ndjsonLine } from "../../src/transfer/ndjson-writer.ts";

/** Reads a body in chunks of `chunkSize` bytes. Elements come back in their exact form, without null properties. */
export async function read(body, query = "label=T", { contentType = "text/csv", chunkSize = 4096 } = {}) {
  const bytes = Buffer.from(body);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkSize) }, (_, at) =>
    bytes.subarray(at * chunkSize, (at + 1) * chunkSize),
  );
  const elements = [];
  const request = { contentType, options: new Map(new URLSearchParams(query)) };
  const report = await readImportBody(chunks, request, DEFAULT_LIMITS, (record) => {
    elements.push(
      JSON.parse(ndjsonLine({ ...record, properties: record.properties.filter(([, value]) => value !== null) })),
    );
  });
  return { elements, ...report };
}
