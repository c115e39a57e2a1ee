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
