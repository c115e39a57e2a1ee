import { BOOLEAN, type ColumnKind } from "../column-types.ts";
import { bracketedItems } from "../lists.ts";
import { holdsExactly, PLAIN_FRACTION, plainNumber } from "../numbers.ts";
import type { Profile, Verdict } from "./profile.ts";

/** Finds lists in square brackets whose items are all quoted text, all numbers or all booleans. */
export class ListProfile implements Profile {
  #kinds: readonly ColumnKind[] = ["STRING", "BOOL", "INT64", "FLOAT64"];

  observe(text: string): boolean {
    const items = text.startsWith("[") ? bracketedItems(text) : null;
    if (items === null) return false;
    this.#kinds = this.#kinds.filter((kind) =>
      items.every((item) => item.text === null || (item.isQuoted ? kind === "STRING" : isBare(kind, item.text))),
    );
    return this.#kinds.length > 0;
  }

  settle(): Verdict {
    return { type: { kind: this.#kinds[0], isList: true } };
  }
}

function isBare(kind: ColumnKind, text: string): boolean {
  if (kind !== "INT64" && kind !== "FLOAT64") return kind === "BOOL" && BOOLEAN.test(text);
  if (PLAIN_FRACTION.test(text)) return kind === "FLOAT64";
  const number = plainNumber(text, "point");
  return number !== null && holdsExactly(kind, number);
}
