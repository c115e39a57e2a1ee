import { runtimeError } from "../common/errors.ts";
import { IsolateLru } from "../common/lru.ts";
import { compareStrings, detached, excerpt } from "./strings.ts";

export type Collator = (a: string, b: string) => number;

const SPECIFICATION = /^([A-Za-z][\w-]{0,63})(?::(ci|cs))?$/;
/** Each holds ICU's tables for a language. */
const COLLATOR_BYTES = 32 * 1024;
const MOST_CACHED = 32;

const collators = new IsolateLru<string, Collator>(MOST_CACHED * COLLATOR_BYTES);

export function ordersByCodePoint(specification: string): boolean {
  return ["", "binary", "unicode", "unicode:cs"].includes(specification);
}

/** The order that `language_tag[:ci|:cs]` names. */
export function collator(specification: string): Collator {
  if (ordersByCodePoint(specification)) return compareStrings;
  let compare = collators.get(specification);
  if (compare === undefined) {
    compare = languageCollator(specification);
    collators.set(detached(specification), compare, COLLATOR_BYTES);
  }
  return compare;
}

function languageCollator(specification: string): Collator {
  const [, tag, attribute] = SPECIFICATION.exec(specification) ?? [];
  if (tag !== undefined && tag !== "binary") {
    // English adds nothing to Unicode's root order, whereas `und` would give the host's language.
    const locales = tag === "unicode" || tag === "und" ? ["en"] : [tag.replaceAll("_", "-"), "en"];
    try {
      return new Intl.Collator(locales, { sensitivity: attribute === "ci" ? "accent" : "variant" }).compare;
    } catch {
      // A malformed tag is reported below.
    }
  }
  throw runtimeError(
    `Invalid collation: "${excerpt(specification)}"`,
    "Write a language tag and an optional :ci or :cs, such as und:ci or en_US.",
  );
}
