import type { ElementKind } from "../../values/value.ts";
import { ABSENT } from "../graph.ts";

const PREFIX_LENGTH = "_n000000_".length;
const FORMS = { node: /^_n[0-9a-z]{6}_(?:0|[1-9]\d{0,9})$/, edge: /^_e[0-9a-z]{6}_(?:0|[1-9]\d{0,9})$/ };
const UNDERSCORE = 0x5f;

/** The prefix of an id that some graph might have generated, or null. */
export function generatedPrefix(kind: ElementKind, externalId: string): string | null {
  const matches = externalId.charCodeAt(0) === UNDERSCORE && FORMS[kind].test(externalId);
  return matches ? externalId.slice(0, PREFIX_LENGTH) : null;
}

/** The element for which a graph with this prefix would generate the id, or ABSENT. */
export function generatedNumber(kind: ElementKind, prefix: string, externalId: string): number {
  return generatedPrefix(kind, externalId) === prefix ? Number(externalId.slice(PREFIX_LENGTH)) : ABSENT;
}
