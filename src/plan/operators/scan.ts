import type { ElementKind } from "../../values/value.ts";
import type { Expr, LabelExpr, SearchField, Slot } from "../expression.ts";
import type { PhysicalPlan } from "../plan.ts";
import type { PlanPrinter } from "../printer.ts";
import { inputOnly, mapAll, mapOptional, mapValue, type OperatorDefinition, type PartMapper } from "./definition.ts";

export interface RangeBound {
  /** Several are for as many properties in turn, and compare as a row does. */
  readonly values: readonly Expr[];
  readonly inclusive: boolean;
}

/** One value, or with `many` an array of them. */
export interface Probe {
  readonly value: Expr;
  readonly many: boolean;
}

/** Through an automatic index. At most one of the probes is a list. */
export interface LookupAccess {
  readonly kind: "lookup";
  readonly label: string | null;
  readonly properties: readonly string[];
  readonly equal: readonly Probe[];
}

export interface IndexAccess {
  readonly kind: "index";
  readonly name: string;
  readonly label: string;
  readonly properties: readonly string[];
  readonly equal: readonly Probe[];
  readonly lower?: RangeBound;
  readonly upper?: RangeBound;
  /** A STRING that the next property starts with. A LIKE pattern counts up to its first wildcard. */
  readonly prefix?: { readonly value: Expr; readonly like: boolean };
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** One for each further property that is to be in order. */
  readonly laterNullsFirst?: readonly boolean[];
  /** It serves more of the equalities, and takes over if the index keeps finding too many candidates. */
  readonly narrower?: LookupAccess;
}

/** The elements that `SEARCH` accepts, from a search index. */
export interface SearchAccess {
  readonly kind: "search";
  readonly field: SearchField;
  readonly probe: Probe;
}

/** The elements of a vector index that may be nearer to the probe than the cutoff, which a sort above keeps. */
export interface NearestAccess {
  readonly kind: "nearest";
  readonly index: string;
  readonly probe: Probe;
  readonly options: Expr | null;
  /** A cutoff that a condition sets from the start. */
  readonly radius: Threshold<Expr> | null;
  readonly cutoff: Threshold<Slot>;
  /** Finds the same element by its conditions. `isNarrow` if those are expected to keep a small share. */
  readonly filter?: { readonly access: Access; readonly isNarrow: boolean };
}

/** A limit on a measure, or with a `minuend` on that less the measure. */
export interface Threshold<Limit> {
  readonly limit: Limit;
  readonly minuend: Expr | null;
}

/** How a scan finds its candidates. It may find too many: the conditions that it serves are still checked. */
export type Access =
  | { readonly kind: "all" }
  | { readonly kind: "id"; readonly probe: Probe }
  | LookupAccess
  | IndexAccess
  | SearchAccess
  | NearestAccess
  /** The candidates of each branch of an OR, each once. */
  | { readonly kind: "union"; readonly branches: readonly Access[] };

/** Finds elements for each input row. Like every graph operator, it leaves bare ids in its slots. */
export interface Scan {
  readonly kind: "scan";
  readonly input: PhysicalPlan;
  readonly element: ElementKind;
  readonly slot: Slot;
  readonly label: LabelExpr | null;
  readonly access: Access;
}

export const SCAN: OperatorDefinition<Scan> = {
  map: (scan, map) => ({ ...scan, input: map.plan(scan.input), access: mapAccess(scan.access, map) }),
  children: inputOnly,
  sets: ({ slot }) => [slot],
  reads: ({ access }) => (access.kind === "nearest" ? [access.cutoff.limit] : []),
  volatile: false,
  describe({ element, slot, label, access }, printer) {
    const filler = printer.element(slot, label);
    return `${describeAccess(access, printer)} ${element === "node" ? `(${filler})` : `[${filler}]`}`;
  },
};

export function mapAccess(access: Access, map: PartMapper): Access {
  if (access.kind === "all") return access;
  if (access.kind === "id" || access.kind === "search") return { ...access, probe: mapValue(access.probe, map) };
  if (access.kind === "union") return { ...access, branches: access.branches.map((branch) => mapAccess(branch, map)) };
  if (access.kind === "nearest") return mapNearest(access, map);
  if (access.kind === "lookup") return mapEqual(access, map);
  return {
    ...mapEqual(access, map),
    narrower: access.narrower && mapEqual(access.narrower, map),
    lower: access.lower && { ...access.lower, values: mapAll(access.lower.values, map) },
    upper: access.upper && { ...access.upper, values: mapAll(access.upper.values, map) },
    prefix: access.prefix && mapValue(access.prefix, map),
  };
}

function mapNearest(
  { probe, options, radius, cutoff, filter, ...access }: NearestAccess,
  map: PartMapper,
): NearestAccess {
  return {
    ...access,
    probe: mapValue(probe, map),
    options: mapOptional(options, map),
    radius: radius && { limit: map.expr(radius.limit), minuend: mapOptional(radius.minuend, map) },
    cutoff: { ...cutoff, minuend: mapOptional(cutoff.minuend, map) },
    filter: filter && { ...filter, access: mapAccess(filter.access, map) },
  };
}

function mapEqual<Probing extends LookupAccess | IndexAccess>(access: Probing, map: PartMapper): Probing {
  return { ...access, equal: access.equal.map((probe) => mapValue(probe, map)) };
}

function describeAccess(access: Access, printer: PlanPrinter): string {
  if (access.kind === "all") return "Scan";
  if (access.kind === "union") return access.branches.map((branch) => describeAccess(branch, printer)).join(" or ");
  if (access.kind === "index") return `Index scan ${access.name}`;
  if (access.kind === "search") return `Search index ${access.field.index} for ${printer.expr(access.probe.value)}`;
  if (access.kind === "nearest") {
    const among = access.filter ? `, among: ${describeAccess(access.filter.access, printer)}` : "";
    return `Vector index ${access.index} near ${printer.expr(access.probe.value)}${among}`;
  }
  const test = ({ many, value }: Probe): string => `${many ? "IN" : "="} ${printer.expr(value)}`;
  if (access.kind === "id") return `Find by _id ${test(access.probe)}`;
  return `Look up ${access.equal.map((probe, at) => `${access.properties[at]} ${test(probe)}`).join(", ")}`;
}
