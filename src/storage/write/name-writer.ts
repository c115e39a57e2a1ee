import { runtimeError } from "../../common/errors.ts";
import { type Limits, limitExceeded } from "../../common/limits.ts";
import { sameType } from "../../values/coercion.ts";
import { ANY, type Type, typeName } from "../../values/type.ts";
import { kindOf, typeOf, unionType } from "../../values/type-of.ts";
import { type ElementKind, isList, StructValue, type Value } from "../../values/value.ts";
import type { GraphCatalog } from "../catalog/catalog.ts";
import { isStorable } from "../codec/value-codec.ts";
import { MOST_LABEL_SETS } from "../pages/group-page.ts";

/** The catalogue keeps a type for each label and name, so a very wide record's is not worth its room. */
const LONGEST_TYPE_NAME = 512;

interface KnownProperty {
  readonly column: number;
  readonly kind: string;
}

/** Adds the labels, property names and types that a transaction meets to the catalogue of one kind of element. */
export class NameWriter {
  readonly #catalog: GraphCatalog;
  readonly #kind: ElementKind;
  readonly #limits: Limits;
  readonly #labelSets = new Map<string, number>();
  /** The rows of an import, or of an INSERT, share one array of labels. */
  #lastLabels: readonly string[] | null = null;
  #lastLabelSet = 0;
  /** By label set: the simple type last noted for each name, which most values will have again. */
  readonly #known: Map<string, KnownProperty>[] = [];

  constructor(catalog: GraphCatalog, kind: ElementKind, limits: Limits) {
    this.#catalog = catalog;
    this.#kind = kind;
    this.#limits = limits;
  }

  labelSet(labels: readonly string[]): number {
    if (labels === this.#lastLabels) return this.#lastLabelSet;
    const key = labels.length === 1 ? `:${labels[0]}` : JSON.stringify(labels);
    let id = this.#labelSets.get(key);
    if (id === undefined) {
      id = this.#intern([...new Set(labels)].sort());
      if (this.#labelSets.size < this.#limits.labelSets) this.#labelSets.set(key, id);
    }
    this.#lastLabels = labels;
    this.#lastLabelSet = id;
    return id;
  }

  /** Notes a value's type under the element's labels, and gives its name's column. */
  column(labelSet: number, name: string, value: Value): number {
    this.#known[labelSet] ??= new Map();
    const known = this.#known[labelSet].get(name);
    const kind = kindOf(value);
    if (known !== undefined && (known.kind === kind || value === null)) return known.column;
    checkStorable(name, value);
    const column = this.#note(labelSet, name, typeOf(value));
    if (kind !== "ARRAY" && kind !== "STRUCT") this.#known[labelSet].set(name, { column, kind });
    return column;
  }

  #intern(labels: readonly string[]): number {
    const names = this.#catalog.schema.names(this.#kind);
    const known = names.labelSetOf(labels);
    if (known !== undefined) return known;
    for (const label of labels) this.#checkName(label);
    if (names.labelSets.length >= Math.min(this.#limits.labelSets, MOST_LABEL_SETS))
      throw limitExceeded("labelSets", this.#limits);
    this.#catalog.totals[this.#kind].counts.push(0);
    return this.#catalog.editSchema().names(this.#kind).addLabelSet(labels);
  }

  #note(labelSet: number, name: string, type: Type): number {
    let names = this.#catalog.schema.names(this.#kind);
    if (names.columnOf(name) === undefined) {
      this.#checkName(name);
      if (names.properties.length >= this.#limits.propertyNames) throw limitExceeded("propertyNames", this.#limits);
      names = this.#catalog.editSchema().names(this.#kind);
      names.addProperty(name);
    }
    for (const label of [null, ...names.labelSets[labelSet]]) {
      const before = names.types.get(label)?.get(name);
      const union = before === undefined ? type : unionType(before, type);
      const after = typeName(union).length > LONGEST_TYPE_NAME ? ANY : union;
      if (before !== undefined && sameType(before, after) && typeName(before) === typeName(after)) continue;
      names = this.#catalog.editSchema().names(this.#kind);
      names.types.get(label)?.set(name, after);
    }
    return names.columnOf(name) as number;
  }

  #checkName(name: string): void {
    if (name === "") throw runtimeError("A label or a property needs a name");
    if (name.length > this.#limits.nameLength) throw limitExceeded("nameLength", this.#limits);
  }
}

function checkStorable(name: string, value: Value): void {
  const kind = kindOf(value);
  if (!isStorable(kind)) {
    throw runtimeError(`The property ${name} cannot hold a ${kind}`, "Store its _id, or insert an edge.");
  }
  if (isList(value)) for (const item of value) checkStorable(name, item);
  if (value instanceof StructValue) checkStorable(name, value.values);
}
