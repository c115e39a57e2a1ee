import type { ElementRecord } from "../values/element.ts";
import { exactJson } from "../values/wire/index.ts";

/** One element as a line that `NdjsonReader` reads back without loss. */
export function ndjsonLine(record: ElementRecord): string {
  const { kind, id, labels, properties } = record;
  const ends =
    kind === "edge" ? `"source":${JSON.stringify(record.source)},"target":${JSON.stringify(record.target)},` : "";
  const members = properties.map(([name, value]) => `${JSON.stringify(name)}:${exactJson(value)}`);
  return `{"kind":"${kind}","id":${JSON.stringify(id)},"labels":${JSON.stringify(labels)},${ends}"properties":{${members.join(",")}}}\n`;
}

const CHUNK_LENGTH = 64 * 1024;

export function* ndjsonChunks(records: Iterable<ElementRecord>): Generator<string> {
  let chunk = "";
  for (const record of records) {
    chunk += ndjsonLine(record);
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = "";
  }
  if (chunk !== "") yield chunk;
}
