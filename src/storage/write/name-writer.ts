import { runtimeError } from "../../common/errors.ts";
import { type Limits, limitExceeded } from "../../common/limits.ts";
import { sameType } from "../../values/coercion.ts";
import { ANY, type Type, typeName } from "../../values/type.ts";
import { kindOf, typeOf, unionType } from "../../values/type-of.ts";
import { type ElementKind, isList, isNamedValue, StructValue, type Value } from "../../values/value.ts";
import type { GraphCatalog } from "../catalog/catalog.ts";
import { detachedCopy, type Names } from "../catalog/schema.ts";
import { isStorable } from "../codec/value-codec.ts";
import { MOST_LABEL_SETS } from "../pages/group-page.ts";

/** The catalogue keeps a type for each label and name, so a very wide record's is not worth its room. */
const LONGEST_TYPE_NAME = 512;

/**
 * An element that gains n labels one at a time passes through n sets, which together would list n² / 2 names. So a set
 * of more labels than this gives up its id once it is unused. Smaller ones keep theirs: elements often return to them,
 * and each return would be a change of the schema.
 */
const MOST_LABELS_KEPT = 16;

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

  /** The sets of the elements that this transaction has deleted, whose labels can still be read. */
  readonly #ofDeleted = new Set<number>();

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

  noteDeletion(labelSet: number): void {
    this.#ofDeleted.add(labelSet);
  }

  /** Notes the type of an element's value under the labels that it has just gained, on its way to `labelSet`. */
  noteUnder(labelSet: number, gained: readonly string[], name: string, value: Value): void {
    if (this.#known[labelSet]?.get(name)?.kind === kindOf(value)) return;
    this.#noteType(gained, name, typeOf(value));
    this.#remember(labelSet, name, value, this.#names.columnOf(name) as number);
  }

  /** Notes a value's type under the element's labels, and gives its name's column. */
  column(labelSet: number, name: string, value: Value): number {
    const known = this.#known[labelSet]?.get(name);
    if (known !== undefined && (known.kind === kindOf(value) || value === null)) return known.column;
    this.#admit(name, value);
    const column = this.#note(labelSet, name, typeOf(value));
    this.#remember(labelSet, name, value, column);
    return column;
  }

  #remember(labelSet: number, name: string, value: Value, column: number): void {
    const kind = kindOf(value);
    this.#known[labelSet] ??= new Map();
    if (kind !== "ARRAY" && kind !== "STRUCT" && !isNamedValue(value))
      this.#known[labelSet].set(name, { column, kind });
  }

  #admit(name: string, value: Value): void {
    const kind = kindOf(value);
    if (!isStorable(kind)) {
      throw runtimeError(`The property ${name} cannot hold a ${kind}`, "Store its _id, or insert an edge.");
    }
    if (isNamedValue(value)) this.#catalog.noteStoredProto(value.type);
    if (isList(value)) for (const item of value) this.#admit(name, item);
    if (value instanceof StructValue) this.#admit(name, value.values);
  }

  #intern(labels: readonly string[]): number {
    const known = this.#names.labelSetOf(labels);
    if (known !== undefined) return known;
    for (const label of labels) this.#checkName(label);
    const id = (labels.length > MOST_LABELS_KEPT ? this.#takeUnusedId() : undefined) ?? this.#takeNewId();
    this.#catalog.editSchema().names(this.#kind).setLabelSet(id, detachedCopy(labels));
    return id;
  }

  #takeUnusedId(): number | undefined {
    const { counts } = this.#catalog.totals[this.#kind];
    const id = this.#names.labelSets.findIndex(
      (labels, other) => labels.length > MOST_LABELS_KEPT && counts[other] === 0 && !this.#ofDeleted.has(other),
    );
    if (id < 0) return undefined;
    this.#labelSets.clear();
    this.#known[id]?.clear();
    return id;
  }

  #takeNewId(): number {
    const id = this.#names.labelSets.length;
    if (id >= Math.min(this.#limits.labelSets, MOST_LABEL_SETS)) throw limitExceeded("labelSets", this.#limits);
    this.#catalog.totals[this.#kind].counts.push(0);
    return id;
  }

  #note(labelSet: number, name: string, type: Type): number {
    if (this.#names.columnOf(name) === undefined) {
      this.#checkName(name);
      if (this.#names.properties.length >= this.#limits.propertyNames)
        throw limitExceeded("propertyNames", this.#limits);
      this.#catalog.editSchema().names(this.#kind).addProperty(detachedCopy(name));
    }
    this.#noteType([null, ...this.#names.labelSets[labelSet]], name, type);
    return this.#names.columnOf(name) as number;
  }

  #noteType(labels: readonly (string | null)[], name: string, type: Type): void {
    for (const label of labels) {
      const before = this.#names.typeOf(name, label);
      const union = before === undefined ? type : unionType(before, type);
      const after = typeName(union).length > LONGEST_TYPE_NAME ? ANY : union;
      if (before !== undefined && sameType(before, after) && typeName(before) === typeName(after)) continue;
      this.#catalog.editSchema().names(this.#kind).setType(detachedCopy(name), label, detachedCopy(after));
    }
  }

  /** The first change of the schema replaces it with a copy. */
  get #names(): Names {
    return this.#catalog.schema.names(this.#kind);
  }

  #checkName(name: string): void {
    if (name === "") throw runtimeError("A label or a property needs a name");
    if (name.length > this.#limits.nameLength) throw limitExceeded("nameLength", this.#limits);
  }
}
