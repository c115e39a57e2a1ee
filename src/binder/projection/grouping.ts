import { invalidQuery } from "../../common/errors.ts";
import type { Expression, GroupBy, GroupItem } from "../../language/ast.ts";
import { column } from "../../plan/build.ts";
import type { Expr, ExprOf, Slot } from "../../plan/expression.ts";
import type { Logical } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import { arrayOf, BOOL, INT64 } from "../../values/type.ts";
import type { Aggregates, GroupingCall } from "../clause.ts";
import { constant, requireGroupable } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { operandsOfLevel } from "../expression/aggregate.ts";
import { collationKey } from "../expression/collation.ts";
import { choose } from "../expression/operators.ts";
import type { Scope } from "../scope.ts";
import type { Column } from "../table.ts";
import type { Aliases } from "./aliases.ts";
import type { ProjectionBuilder } from "./builder.ts";
import type { Item } from "./items.ts";
import { planLevels } from "./levels.ts";
import { prefixOf, Regrouper } from "./regroup.ts";
import { sameExpression } from "./same-expression.ts";

/** Positions in the list of keys. */
type GroupingSet = readonly number[];

/** The keys and grouping sets of one projection. */
export class Grouping {
  /** The keys that GROUP BY gives a name with AS. */
  readonly namedKeys: Column[] = [];
  readonly #context: BindContext;
  readonly #builder: ProjectionBuilder;
  readonly #keys: { readonly value: Expr; readonly grouped: ExprOf<"column"> }[] = [];
  #sets: readonly GroupingSet[] = [[]];

  constructor(context: BindContext, builder: ProjectionBuilder) {
    this.#context = context;
    this.#builder = builder;
  }

  /** GROUP BY ALL: every item that reads the rows and has no aggregate or window function. */
  inferKeys(items: readonly Item[]): void {
    const rowSlots = new Set(definedSlots(this.#builder.plan));
    const candidates = items.filter(
      ({ value, hasAggregate, hasWindow }) =>
        !hasAggregate && !hasWindow && this.#builder.slotsBehind(value).some((slot) => rowSlots.has(slot)),
    );
    this.#context.grow((candidates.length ** 2) >> 8);
    // `n.name` adds nothing to the key `n`, and is cheaper to read once for each group.
    const isDetermined = (value: Expr): boolean => {
      const prefix = prefixOf(value);
      return prefix !== null && (candidates.some((item) => sameExpression(item.value, prefix)) || isDetermined(prefix));
    };
    const keys = candidates.filter(({ value }) => !isDetermined(value));
    this.#sets = [keys.map((item) => this.#addItem(item))];
  }

  listKeys(groupBy: GroupBy & { readonly kind: "groupItems" }, aliases: Aliases, input: Scope): void {
    const scope = input.in("GROUP BY");
    const addKey = (key: Expression): number => {
      const item = aliases.itemFor(key, "GROUP BY");
      if (item === undefined) return this.#addKey(this.#context.bind.expression(this.#context, key, scope), "");
      if (!item.hasAggregate && !item.hasWindow) return this.#addItem(item);
      const kind = item.hasAggregate ? "an aggregate" : "a window";
      throw invalidQuery(`GROUP BY cannot use a column that holds ${kind} function`, key.place);
    };
    this.#sets = this.#product(groupBy.items.map((item) => this.#expand(item, addKey)));
  }

  /** Adds the aggregate operator. Whatever the builder reads after it must be a key or an aggregate. */
  apply(aggregates: Aggregates): void {
    const builder = this.#builder;
    const keys = this.#keys.map(({ value, grouped }) => ({ slot: grouped.slot, value }));
    const groupingSets = this.#sets.length > 1 ? { sets: this.#sets, slot: this.#context.newSlot() } : undefined;
    const { calls, levels, privacy } = aggregates;
    // What a rewrite reads of the rows must be computed below it too.
    for (const value of [...levels.values()].flatMap(operandsOfLevel).concat(privacy?.rowValues ?? []))
      builder.read(value);
    builder.add({ kind: "aggregate", keys, calls, groupingSets });
    const aggregate = builder.plan as Logical<"aggregate">;
    const rowSlots = new Set(definedSlots(aggregate.input));
    for (const { value } of privacy ? keys : []) requireGroupable(this.#context, value, "A private GROUP BY");
    builder.plan = privacy?.rewrite(aggregate) ?? planLevels(this.#context, aggregate, levels);
    const hint = "Add it to GROUP BY, or put it in an aggregate such as ANY_VALUE.";
    builder.regroup(
      new Regrouper(this.#context, this.#keys, rowSlots, (name, { place }) =>
        invalidQuery(`${name} is neither grouped nor aggregated`, place, hint),
      ),
    );
    const assignments = aggregates.groupings.map((call) => ({
      slot: call.slot,
      value: this.#isRolledUp(call, groupingSets?.slot),
    }));
    if (assignments.length > 0) builder.add({ kind: "extend", assignments });
  }

  #isRolledUp({ key, place }: GroupingCall, setSlot: Slot | undefined): Expr {
    const position = this.#positionOf(key);
    if (position < 0) throw invalidQuery("The argument of GROUPING must be a key of GROUP BY", place);
    if (setSlot === undefined) return constant(0, INT64);
    const lacking = this.#sets.flatMap((set, index) => (set.includes(position) ? [] : [index]));
    const list = constant(lacking, arrayOf(INT64));
    const isLacking: Expr = { kind: "in", operand: column(setSlot, INT64), list, type: BOOL };
    return choose(isLacking, constant(1, INT64), constant(0, INT64));
  }

  #positionOf(value: Expr): number {
    this.#context.grow(this.#keys.length >> 4);
    return this.#keys.findIndex((key) => sameExpression(key.value, value));
  }

  #addItem(item: Item): number {
    const position = this.#addKey(item.value, item.name);
    item.key = this.#keys[position].grouped;
    return position;
  }

  #addKey(value: Expr, name: string): number {
    const position = this.#positionOf(value);
    if (position >= 0) return position;
    requireGroupable(this.#context, collationKey(this.#context, value), "GROUP BY");
    const inherited = value.kind === "column" ? this.#context.slotNames.get(value.slot) : undefined;
    return this.#keys.push({ value, grouped: this.#context.columnFor(inherited ?? name, value.type, [value]) }) - 1;
  }

  #expand(item: GroupItem, addKey: (key: Expression) => number): GroupingSet[] {
    if (item.kind === "keys") {
      const set = item.keys.map(addKey);
      if (item.alias) this.namedKeys.push({ name: item.alias.text, value: this.#keys[set[0]].grouped });
      return [set];
    }
    const parts = item.items.map((part) => this.#expand(part, addKey));
    if (item.kind === "groupingSets") return parts.flat();
    if (parts.some((sets) => sets.length > 1)) {
      throw invalidQuery(`${item.kind.toUpperCase()} takes only keys and lists of keys`, item.place);
    }
    if (item.kind === "cube") return this.#product(parts.map(([set]) => [set, []]));
    this.#context.grow(parts.length ** 2);
    const prefixes = parts.map((_, dropped) => parts.slice(0, parts.length - dropped).flat(2));
    return [...prefixes, []];
  }

  /** Every way to take one set from each list. */
  #product(lists: readonly (readonly GroupingSet[])[]): GroupingSet[] {
    let product: GroupingSet[] = [[]];
    for (const sets of lists) {
      this.#context.grow(product.length * sets.length * (1 + (this.#keys.length >> 4)));
      product = product.flatMap((left) => sets.map((right) => [...new Set([...left, ...right])]));
    }
    return product;
  }
}
