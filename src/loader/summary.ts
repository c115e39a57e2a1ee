import type { ElementRecord } from "../values/element.ts";
import { typeName } from "../values/type.ts";
import { kindOf, typeOf } from "../values/type-of.ts";
import { isList } from "../values/value.ts";
import { textOf } from "./value-text.ts";

const FIRST_ROWS = 5;

/** The elements of one kind that have the same labels. */
export class Group {
  count = 0;
  readonly #first: ElementRecord[] = [];
  readonly #types = new Map<string, Set<string>>();

  add(record: ElementRecord): void {
    if (this.count++ < FIRST_ROWS) this.#first.push(record);
    for (const [name, value] of record.properties) {
      const types = this.#types.get(name) ?? new Set();
      this.#types.set(name, types);
      if (value !== null && !(isList(value) && value.length === 0))
        types.add(isList(value) ? typeName(typeOf(value)).replace(/^ARRAY<(\w+)>$/, "$1[]") : kindOf(value));
    }
  }

  /** Such as "2 nodes labelled Person". */
  get title(): string {
    const [{ kind, labels }] = this.#first;
    const counted = `${this.count} ${kind}${this.count === 1 ? "" : "s"}`;
    return `${counted} ${labels.length === 0 ? "with no label" : `labelled ${labels.join(", ")}`}`;
  }

  /** The columns' names, their types, and the first rows. Text is in quotes, to tell it from numbers and NULL. */
  table(): string[][] {
    const ends = this.#first[0].kind === "edge" ? ["(source)", "(target)"] : [];
    const names = [...this.#types.keys()];
    const types = Array.from(this.#types.values(), (found) => [...found].join(" or ") || "NULL");
    const rows = this.#first.map((record) => {
      const values = new Map(record.properties);
      const cells = names.map((name) => values.get(name) ?? null);
      const ids = record.kind === "edge" ? [record.source, record.target] : [];
      return [
        record.id === null ? "generated" : JSON.stringify(record.id),
        ...[...ids, ...cells].map((value) =>
          typeof value === "string" ? JSON.stringify(value) : (textOf(value) ?? "NULL"),
        ),
      ];
    });
    return [["_id", ...ends, ...names], ["", ...ends.map(() => ""), ...types], ...rows];
  }
}

/** What a file holds, as a dry run shows it. */
export class Summary {
  readonly #groups = new Map<string, Group>();

  get groups(): Group[] {
    return [...this.#groups.values()];
  }

  add(record: ElementRecord): void {
    const key = `${record.kind} ${record.labels.join("\n")}`;
    if (!this.#groups.has(key)) this.#groups.set(key, new Group());
    this.#groups.get(key)?.add(record);
  }
}
