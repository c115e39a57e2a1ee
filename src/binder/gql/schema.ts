import { invalidQuery, type Place } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import type { LabelExpression, Name } from "../../language/ast.ts";
import { SINGLE } from "../../plan/build.ts";
import type { Expr, LabelExpr } from "../../plan/expression.ts";
import { requiredLabels, satisfies } from "../../plan/labels.ts";
import type { GroupPart, PatternPart } from "../../plan/pattern.ts";
import type { LabelSet, NameKind } from "../../storage/graph.ts";
import { ANY, EDGE, NODE, STRING, type Type } from "../../values/type.ts";
import { replaceNullTypes } from "../../values/type-rules.ts";
import type { ElementKind } from "../../values/value.ts";
import type { BindContext } from "../context.ts";
import { callFunction } from "../expression/operators.ts";
import type { Column, Table } from "../table.ts";

const KINDS: readonly ElementKind[] = ["node", "edge"];

/** What `edge._from` and `edge._to` read, unless the graph has properties of those names. */
const END_FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ["_from", "SOURCE_NODE_ID"],
  ["_to", "DESTINATION_NODE_ID"],
]);

export const ELEMENT_TYPES: Readonly<Record<ElementKind, Type>> = { node: NODE, edge: EDGE };

function kindOf(element: Expr): ElementKind {
  return element.type.kind === "EDGE" ? "edge" : "node";
}

/** Takes time for each name of the graph, so it is for hints and stars. `spellings` looks one name up. */
function knownNames(context: BindContext, what: NameKind, kind: ElementKind | null): string[] {
  const { catalog } = context;
  const stored = (kind === null ? KINDS : [kind]).flatMap(
    (each) => (what === "label" ? catalog?.labelNames(each) : catalog?.propertyNames(each)) ?? [],
  );
  context.grow((stored.length + context.written[what].size) >> 6);
  return [...new Set([...stored, ...context.written[what].values()])];
}

/** The known names that the dialect takes for this one, an exact match first. */
function spellings(context: BindContext, what: NameKind, kind: ElementKind | null, name: string): string[] {
  const stored = (kind === null ? KINDS : [kind]).flatMap(
    (each) => context.catalog?.spellings(each, what, name, context.rules.ignoresCase) ?? [],
  );
  const written = context.written[what].get(context.nameKey(name));
  const matches = written === undefined ? stored : [...stored, written];
  context.grow(matches.length >> 4);
  return [...new Set(matches.includes(name) ? [name, ...matches] : matches)];
}

/** The spelling to write a label or a property under. Later parts of the statement may read it. */
export function nameToWrite(context: BindContext, what: NameKind, kind: ElementKind | null, name: string): string {
  if (what === "property" && context.sameName(name, "_id")) return "_id";
  const [spelling = name] = spellings(context, what, kind, name);
  context.written[what].set(context.nameKey(name), spelling);
  return spelling;
}

export function bindLabelExpression(
  context: BindContext,
  syntax: LabelExpression,
  kind: ElementKind | null,
): LabelExpr {
  switch (syntax.kind) {
    case "anyLabel":
      return { kind: "anyLabel" };
    case "dynamicLabel":
      throw new Error("Expected labels.ts to have taken out the dynamic labels");
    case "notLabel":
      return { kind: "not", operand: bindLabelExpression(context, syntax.operand, kind) };
    case "allLabels":
    case "someLabel": {
      const operands = syntax.operands.map((operand) => bindLabelExpression(context, operand, kind));
      return { kind: syntax.kind === "allLabels" ? "and" : "or", operands };
    }
    case "label": {
      const names = spellings(context, "label", kind, syntax.name);
      if (names.length === 0) {
        const hint = didYouMean(syntax.name, knownNames(context, "label", kind)) ?? "";
        context.warn(`No ${kind ?? "element"} has the label ${syntax.name}. ${hint}`.trimEnd());
      }
      return anyOf(names.length === 0 ? [syntax.name] : names);
    }
  }
}

function anyOf(names: readonly string[]): LabelExpr {
  const operands = names.map((name): LabelExpr => ({ kind: "label", name }));
  return operands.length === 1 ? operands[0] : { kind: "or", operands };
}

export function bindProperty(context: BindContext, element: Expr, name: string, place: Place): Expr {
  if (context.sameName(name, "_id")) return { kind: "property", element, names: ["_id"], type: STRING, place };
  const kind = kindOf(element);
  const names = spellings(context, "property", kind, name);
  if (names.length > 0) {
    return {
      kind: "property",
      element,
      names,
      type: context.writes ? ANY : storedType(context, element, names),
      place,
    };
  }
  const end = kind === "edge" ? END_FUNCTIONS.get(context.nameKey(name)) : undefined;
  if (end !== undefined) return callFunction(context, end, [element], place);
  const message = `No ${kind} has a property named ${name}`;
  const hint = didYouMean(name, knownNames(context, "property", kind));
  if (context.rules.unknownProperty === "error") throw invalidQuery(message, place, hint);
  context.warn(`${message}. ${hint ?? ""}`.trimEnd());
  return { kind: "property", element, names: [name], type: ANY, place };
}

export function labelOf(context: BindContext, element: Expr): LabelExpr | null {
  return (element.kind === "column" && context.slotLabels.get(element.slot)) || null;
}

/** The one type that a property has had so far, or ANY. A statement that writes may give it another. */
export function storedType(context: BindContext, element: Expr, names: readonly string[]): Type {
  const { catalog } = context;
  if (catalog === null) return ANY;
  const kind = kindOf(element);
  const typesUnder = (label?: string): Type[] =>
    names.map((name) => catalog.propertyType(kind, name, label)).filter((type) => type.kind !== "NULL");
  const [label] = requiredLabels(labelOf(context, element));
  const narrowed = typesUnder(label);
  const types = narrowed.length > 0 ? narrowed : typesUnder();
  return types.length === 1 ? replaceNullTypes(types[0], "ANY") : ANY;
}

/** The properties that an element with the variable's labels may have, sorted without regard to case. */
export function bindElementColumns(context: BindContext, element: Expr, place: Place): Column[] {
  const kind = kindOf(element);
  const label = labelOf(context, element);
  const { catalog } = context;
  const sets = label && catalog?.labelSets(kind).filter(({ labels }) => satisfies(labels, label));
  // An element with several labels has a property only if each of its labels has it.
  const namesOf = ({ labels }: LabelSet): string[] => {
    const lists = labels.map((each) => new Set(catalog?.propertyNames(kind, each)));
    return [
      ...lists.reduce((shared, list) => shared.intersection(list), lists[0] ?? new Set(catalog?.propertyNames(kind))),
    ];
  };
  const names = sets ? sets.flatMap(namesOf) : knownNames(context, "property", kind);
  const sorted = names.toSorted(
    (a, b) => Number(a.toLowerCase() > b.toLowerCase()) - Number(a.toLowerCase() < b.toLowerCase()),
  );
  return propertyColumns(context, element, sorted, place);
}

function propertyColumns(context: BindContext, element: Expr, names: readonly string[], place: Place): Column[] {
  const groups = Map.groupBy(names, (name) => context.nameKey(name));
  return [...groups.values()].map(([name]) => ({ name, value: bindProperty(context, element, name, place) }));
}

/** A label as a table of its elements' properties. Where nodes and edges share the label, it is the nodes. */
export function bindLabelTable(context: BindContext, name: string, place: Place): Table | null {
  for (const kind of KINDS) {
    const labels = spellings(context, "label", kind, name);
    if (labels.length === 0) continue;
    const element = context.newColumn("", ELEMENT_TYPES[kind]);
    const common = { slot: element.slot, label: anyOf(labels), where: null };
    context.slotLabels.set(element.slot, common.label);
    const part: PatternPart = kind === "node" ? { kind, ...common } : { kind, ...common, direction: "out", cost: null };
    const body: GroupPart = {
      kind: "group",
      parts: [part],
      mode: "WALK",
      where: null,
      pathSlot: null,
      quantifier: null,
    };
    const pattern = { paths: [{ selector: null, body }], where: null, differentEdges: false, imported: [] };
    const names = labels.flatMap((label) => context.catalog?.propertyNames(kind, label) ?? []);
    return {
      plan: { kind: "match", input: SINGLE, pattern },
      columns: propertyColumns(context, element, names, place),
    };
  }
  return null;
}

/** The kind of element that an index on the label is for, when the statement does not say. */
export function kindOfLabel(context: BindContext, { text, place }: Name): ElementKind {
  const kinds = KINDS.filter((kind) => spellings(context, "label", kind, text).length > 0);
  if (kinds.length > 1) throw invalidQuery(`Both nodes and edges have the label ${text}`, place, "Say which is meant.");
  return kinds[0] ?? "node";
}
