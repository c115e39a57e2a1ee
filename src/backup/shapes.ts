import { GqlError } from "../common/errors.ts";
import { isJsonArray, isJsonObject, type JsonObject } from "../values/json/model.ts";
import { excerpt } from "../values/strings.ts";
import type { Json } from "../values/value.ts";

/** A backup that can never be restored, however often it is sent. */
export class InvalidBackup extends GqlError {
  constructor(message: string, line?: number, hint?: string) {
    super("bad_request", message, { place: line === undefined ? undefined : { line }, hint });
  }
}

export function expected(subject: string): InvalidBackup {
  return new InvalidBackup(`Expected ${subject}`);
}

/** What this release does not know is refused, since leaving it out would restore another graph. */
export function fromNewerRelease(subject: string): GqlError {
  return new GqlError("unsupported", `This backup has ${subject}, which this release cannot restore`, {
    hint: "Deploy a newer release of durable-gql.",
  });
}

export function objectIn(json: Json | undefined, members: readonly string[], subject: string): JsonObject {
  if (!isJsonObject(json)) throw expected(`an object for ${subject}`);
  for (const member of json.keys()) {
    if (!members.includes(member)) throw fromNewerRelease(`${JSON.stringify(excerpt(member))} in ${subject}`);
  }
  return json;
}

export function listIn(json: Json | undefined, subject: string): readonly Json[] {
  if (!isJsonArray(json)) throw expected(`a list for ${subject}`);
  return json;
}

export function textIn(json: Json | undefined, subject: string): string {
  if (typeof json !== "string" || json === "") throw expected(`a string for ${subject}`);
  return json;
}

/** From 0 to `most`. */
export function numberIn(json: Json | undefined, most: number, subject: string): number {
  if (typeof json !== "number" || !Number.isInteger(json) || json < 0 || json > most)
    throw expected(`a whole number from 0 to ${most} for ${subject}`);
  return json;
}

export function requireDistinct(items: readonly unknown[], subject: string): void {
  if (new Set(items).size < items.length) throw expected(`no repeats among ${subject}`);
}
