/*
 * Access path selection. A condition is "sargable" if it can be an index's search argument: it compares a property with
 * a value that does not depend on the same element. With an index on (city, age),
 *
 *   p.city = 'Oslo' AND 30 < p.age      equal: ['Oslo'], lower: 30 exclusive      (`30 < p.age` is read as `p.age > 30`)
 *   p.age > 30                          no use of the index, since its leading property is unknown
 *   (p.city, p.age) > ('Oslo', 30)      lower: ['Oslo', 30] exclusive             (an index on city alone gets 'Oslo' inclusive)
 *
 * IN is sargable too. An OR is not, but if each of its branches is, the results of their searches can be united.
 */

import { exprDependencies } from "../../plan/dependencies.ts";
import type { ComparisonOperator, Expr, Slot } from "../../plan/expression.ts";
import type { Access, IndexAccess, LookupAccess, Probe, RangeBound } from "../../plan/operators/scan.ts";
import { type IndexDefinition, labelsOf } from "../../storage/graph.ts";
import type { ElementKind } from "../../values/value.ts";
import type { PropertyOrder } from "../context.ts";
import { asWritten } from "../guards.ts";
import { hasSubquery } from "../rewrite.ts";

/** A condition that compares one property of one element with a value that does not depend on that element. */
export interface Sargable {
  readonly condition: Expr;
  readonly slot: Slot;
  readonly element: ElementKind;
  readonly property: string;
  readonly test: Exclude<ComparisonOperator, "<>"> | "in" | "startsWith" | "like" | "search";
  readonly value: Expr;
  /** Set if the property and the value are only the first of two rows. */
  readonly row?: RowTail;
}

interface RowTail {
  /** The next pairs, as far as they are sargable on the same element. */
  readonly pairs: readonly Sargable[];
  /** Whether that is all of them. */
  readonly isWhole: boolean;
}

export interface AccessPath {
  readonly access: Access;
  /** The conditions that narrow what it reads. */
  readonly serves: readonly Sargable[];
  /** Of a union. */
  readonly branches?: readonly AccessPath[];
}

/** Each takes a column to build an automatic index, and few elements agree on so many. */
const MOST_LOOKUP_KEYS = 4;

const MIRRORED = { "=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;

export function sargables(tested: Expr): Sargable[] {
  const condition = asWritten(tested);
  const read = (subject: Expr, test: Sargable["test"], value: Expr): Sargable[] => {
    const target = propertyOf(subject);
    const { slots, volatile } = exprDependencies(value);
    if (target === null || volatile || slots.has(target.slot)) return [];
    // The condition is checked again after the scan, and a subquery's plan can stand in only one place.
    return hasSubquery(value) ? [] : [{ condition, ...target, test, value }];
  };
  if (condition.kind === "compare" && condition.operator !== "<>") {
    const { left, operator, right } = condition;
    if (operator === "=" || left.kind !== "array" || right.kind !== "array") {
      return [...read(left, operator, right), ...read(right, MIRRORED[operator], left)];
    }
    const count = Math.min(left.items.length, right.items.length);
    const readRow = (subjects: readonly Expr[], test: Sargable["test"], values: readonly Expr[]): Sargable[] =>
      rowSargable(
        subjects.slice(0, count).map((subject, at) => read(subject, test, values[at]).at(0)),
        subjects.length === values.length,
      );
    return [...readRow(left.items, operator, right.items), ...readRow(right.items, MIRRORED[operator], left.items)];
  }
  if (condition.kind === "in") return read(condition.operand, "in", condition.list);
  if (condition.kind !== "call" || condition.args.length !== 2) return [];
  if (condition.callee.name === "STARTS_WITH") return read(condition.args[0], "startsWith", condition.args[1]);
  if (condition.callee.name === "SEARCH") return read(condition.args[0], "search", condition.args[1]);
  return condition.callee.name === "$like" ? read(condition.args[0], "like", condition.args[1]) : [];
}

/** For a comparison of two lists, as rows are bound. `pairs` has undefined for each that is not sargable. */
function rowSargable([first, ...rest]: readonly (Sargable | undefined)[], isSameLength: boolean): Sargable[] {
  if (first === undefined) return [];
  const end = rest.findIndex((pair) => pair?.slot !== first.slot);
  const pairs = (end < 0 ? rest : rest.slice(0, end)) as Sargable[];
  return [{ ...first, row: { pairs, isWhole: end < 0 && isSameLength } }];
}

/** All that must be known before an index can be searched by it. */
export function valuesOf({ value, row }: Sargable): Expr[] {
  return [value, ...(row?.pairs.map((pair) => pair.value) ?? [])];
}

function propertyOf(expr: Expr): Pick<Sargable, "slot" | "element" | "property"> | null {
  const isId = expr.kind === "call" && ["ELEMENT_ID", "ELEMENTID", "ID"].includes(expr.callee.name);
  const owner = isId ? expr.args[0] : expr.kind === "property" && expr.names.length === 1 ? expr.element : null;
  if (owner?.kind !== "column") return null;
  const element = owner.type.kind === "EDGE" ? "edge" : "node";
  return { slot: owner.slot, element, property: expr.kind === "property" ? expr.names[0] : "_id" };
}

export function isEquality({ test }: Sargable): boolean {
  return test === "=" || test === "in";
}

function probeOf({ test, value }: Sargable): Probe {
  return { value, many: test === "in" };
}

/** The ways to find an element by id or by a property, given conditions whose values are known. */
export function accessPaths(
  usable: readonly Sargable[],
  labels: readonly string[],
  indexes: readonly IndexDefinition[],
): AccessPath[] {
  const [ids, others] = [true, false].map((isId) =>
    usable.filter((sargable) => isEquality(sargable) && (sargable.property === "_id") === isId),
  );
  const singles = others
    .filter(({ test }) => test === "=")
    .filter(({ property }, at, all) => all.findIndex((other) => other.property === property) === at)
    .slice(0, MOST_LOOKUP_KEYS);
  const lookup = (serves: readonly Sargable[]): AccessPath & { access: LookupAccess } => {
    const properties = serves.map(({ property }) => property);
    return { access: { kind: "lookup", label: labels[0] ?? null, properties, equal: serves.map(probeOf) }, serves };
  };
  const byIndex = indexes
    .map((index) => indexPath(index, usable))
    .filter(({ serves }) => serves.length > 0)
    .map(({ access, serves }) => {
      const leavesSome = singles.some((equality) => !serves.includes(equality));
      const isOnlyEqual = serves.every(({ test }) => test === "=");
      return { access: leavesSome && isOnlyEqual ? { ...access, narrower: lookup(singles).access } : access, serves };
    });
  const byId = ids.map((id): AccessPath => ({ access: { kind: "id", probe: probeOf(id) }, serves: [id] }));
  const byList = others
    .filter(({ test }) => test === "in")
    .map((list) => lookup([list, ...singles.filter(({ property }) => property !== list.property)]));
  return [...byIndex, ...byId, ...(singles.length > 0 ? [lookup(singles)] : []), ...byList];
}

/** The ways to find an element through search indexes, given those on its kind. */
export function searchPaths(
  usable: readonly Sargable[],
  labels: readonly string[],
  indexes: readonly IndexDefinition[],
): AccessPath[] {
  const covering = indexes.filter((index) => labelsOf(index).some((label) => labels.includes(label)));
  return covering.flatMap(({ name, properties }) =>
    usable
      .filter(({ test, property }) => test === "search" && properties.includes(property))
      .map((search): AccessPath => {
        const field = { index: name, property: search.property };
        return { access: { kind: "search", field, probe: probeOf(search) }, serves: [search] };
      }),
  );
}

/** The way through an index that gives elements in the order wanted, if it has one. */
export function orderedIndexPath(
  index: IndexDefinition,
  usable: readonly Sargable[],
  order: PropertyOrder,
): (AccessPath & { readonly access: IndexAccess }) | null {
  const single = usable.filter(({ test, property }) => test !== "in" && (test !== "=" || property !== order.property));
  const { access, serves } = indexPath(index, single);
  if (index.properties[access.equal.length] !== order.property) return null;
  if (order.needsRange && access.lower === undefined && access.upper === undefined) return null;
  const { descending, nullsFirst, later } = order;
  const laterNullsFirst = alongIndex(later, index.properties.slice(access.equal.length + 1)).map(
    (key) => key.nullsFirst,
  );
  return { access: { ...access, descending, nullsFirst, laterNullsFirst }, serves };
}

/** The first items, as far as they are about these properties in turn. */
function alongIndex<Item extends { readonly property: string }>(
  items: readonly Item[],
  properties: readonly string[],
): readonly Item[] {
  const end = items.findIndex(({ property }, at) => property !== properties[at]);
  return end < 0 ? items : items.slice(0, end);
}

/** A row that the index holds only a part of gives a bound that takes in every entry which ties on that part. */
function boundOf({ test, value, row }: Sargable, laterProperties: readonly string[]): RangeBound {
  const pairs = alongIndex(row?.pairs ?? [], laterProperties);
  const isExact = row === undefined || (row.isWhole && pairs.length === row.pairs.length);
  return { values: [value, ...pairs.map((pair) => pair.value)], inclusive: test.endsWith("=") || !isExact };
}

function indexPath(index: IndexDefinition, usable: readonly Sargable[]): AccessPath & { access: IndexAccess } {
  const { name, label, properties } = index;
  // Beside a plain bound, a row is usually a page's cursor, and so the narrower of the two.
  const rowsFirst = usable.toSorted((a, b) => Number(b.row !== undefined) - Number(a.row !== undefined));
  const find = (property: string | undefined, ...tests: Sargable["test"][]): Sargable | undefined =>
    rowsFirst.find((sargable) => sargable.property === property && tests.includes(sargable.test));
  const equalities: Sargable[] = [];
  for (const property of properties) {
    const mayTryList = equalities.every(({ test }) => test === "=");
    const equality = find(property, "=") ?? (mayTryList ? find(property, "in") : undefined);
    if (equality === undefined) break;
    equalities.push(equality);
  }
  const [next, ...later] = properties.slice(equalities.length);
  const prefix = find(next, "startsWith", "like");
  const [lower, upper] = prefix ? [] : [find(next, ">", ">="), find(next, "<", "<=")];
  const access: IndexAccess = {
    kind: "index",
    name,
    label,
    properties,
    equal: equalities.map(probeOf),
    lower: lower && boundOf(lower, later),
    upper: upper && boundOf(upper, later),
    prefix: prefix && { value: prefix.value, like: prefix.test === "like" },
    descending: false,
    nullsFirst: true,
  };
  return { access, serves: [...equalities, prefix, lower, upper].filter((sargable) => sargable !== undefined) };
}
