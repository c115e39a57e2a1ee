/*
 * GROUP BY inside an aggregate call, as two aggregations. The lower one has a grouping set for each such call, and one
 * for the ordinary calls. `SELECT COUNT(*), AVG(SUM(x) GROUP BY day) … GROUP BY shop` becomes:
 *
 *   aggregate COUNT(*) AS n, SUM(x) AS s by the sets 0: (shop) and 1: (shop, day)
 *   aggregate ANY_VALUE(n WHERE set = 0), AVG(s WHERE set = 1) by shop
 *
 * The input is read once, and memory grows with the groups rather than the rows. Deeper levels repeat the step.
 */

import { invalidQuery } from "../../common/errors.ts";
import { conjunction, conjuncts, SINGLE } from "../../plan/build.ts";
import type { Expr, ExprOf, Slot } from "../../plan/expression.ts";
import type { AggregateCall } from "../../plan/operators/aggregate.ts";
import type { Assignment } from "../../plan/operators/extend.ts";
import type { Logical, LogicalPlan } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import { mapOwnExprs } from "../../plan/traverse.ts";
import { ANY, BOOL, INT64 } from "../../values/type.ts";
import type { InnerLevel } from "../clause.ts";
import { constant } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { aggregateCall } from "../expression/aggregate.ts";
import { callFunction, choose } from "../expression/operators.ts";
import { withCollatedKeys } from "./collated-keys.ts";
import { type GroupingKey, Regrouper } from "./regroup.ts";

type Aggregate = Logical<"aggregate">;

/** A key as the query wrote it, and the slot that an aggregation gives it. */
interface VisibleKey {
  readonly written: Expr;
  readonly slot: Slot;
}

/** `visible` has, for a call that is itself inside a level, the keys of the levels around it. */
export function planLevels(
  context: BindContext,
  aggregate: Aggregate,
  levels: ReadonlyMap<Slot, InnerLevel>,
  visible: ReadonlyMap<Slot, readonly VisibleKey[]> = new Map(),
): LogicalPlan {
  const levelCount = aggregate.calls.filter(({ slot }) => levels.has(slot)).length;
  if (levelCount === 0) return withCollatedKeys(context, aggregate);
  const lower = new LowerAggregation(context, aggregate, levelCount);
  const ownKeys = aggregate.keys.map(({ value, slot }) => ({ written: value, slot }));
  const calls = aggregate.calls.map((call) => {
    const level = levels.get(call.slot);
    return level === undefined ? lower.passOn(call) : lower.addLevel(call, level, visible.get(call.slot) ?? ownKeys);
  });
  const input = planLevels(context, lower.build(), levels, lower.visible);
  return withCollatedKeys(context, { kind: "aggregate", input, keys: lower.upperKeys, calls });
}

/** For each of the upper aggregation's sets it has a run of sets: first for the ordinary calls, then for each level. */
class LowerAggregation {
  readonly visible = new Map<Slot, readonly VisibleKey[]>();
  readonly upperKeys: Assignment[];
  readonly #context: BindContext;
  readonly #upper: Aggregate;
  readonly #rowSlots: ReadonlySet<Slot>;
  readonly #keys: Assignment[] = [];
  readonly #calls: AggregateCall[] = [];
  readonly #filters: Assignment[] = [];
  /** The keys that each set of a run adds to the upper aggregation's. */
  readonly #run: number[][] = [];
  readonly #runLength: number;
  readonly #set: ExprOf<"column">;

  constructor(context: BindContext, upper: Aggregate, levelCount: number) {
    this.#context = context;
    this.#upper = upper;
    this.#rowSlots = new Set(definedSlots(upper.input));
    this.#set = context.newColumn("set", INT64);
    this.upperKeys = upper.keys.map(({ slot, value }) => ({ slot, value: this.#addKey(value) }));
    // An empty grouping set gives its row even for no input, which a level's set would not.
    if (levelCount < upper.calls.length || upper.groupingSets) this.#run.push([]);
    this.#runLength = this.#run.length + levelCount;
    if (upper.groupingSets) this.upperKeys.push({ slot: upper.groupingSets.slot, value: this.#ofSet("DIV") });
  }

  /** Computes an ordinary call here, and gives the upper call that picks up its result. */
  passOn(call: AggregateCall): AggregateCall {
    const result = this.#context.newColumn(call.callee.name, call.defersErrors ? ANY : call.callee.type);
    this.#calls.push({ ...call, slot: result.slot });
    const picked = aggregateCall(this.#context, "ANY_VALUE", [result]);
    return { ...picked, slot: call.slot, where: this.#isSet(0) ?? undefined };
  }

  /** Computes a level's groups here, and gives its call as it must read them. */
  addLevel(call: AggregateCall, level: InnerLevel, around: readonly VisibleKey[]): AggregateCall {
    const context = this.#context;
    const firstKey = this.#keys.length;
    // The call's WHERE picks rows. It becomes a key, so that the rows that it rejects form groups of their own.
    const passes = call.where && context.newColumn("", BOOL);
    if (passes && call.where) this.#filters.push({ slot: passes.slot, value: call.where });
    const passed = passes ? [this.#addKey(passes)] : [];
    const keys = [
      ...around.map(({ written, slot }) => ({ value: written, grouped: this.#below(slot) })),
      ...level.keys.map((value) => ({
        value,
        grouped: this.#addKey(passes ? choose(passes, value, constant(null, value.type)) : value),
      })),
    ];
    const position = this.#run.push([...this.#keys.keys()].slice(firstKey)) - 1;

    for (const inner of level.calls) {
      const where = conjunction([...(passes ? [passes] : []), ...conjuncts(inner.where ?? null)]);
      this.#calls.push({ ...inner, where: where ?? undefined });
      const inScope = keys.map(({ value, grouped }) => ({ written: value, slot: grouped.slot }));
      this.visible.set(inner.slot, inScope);
    }
    const regrouped = this.#regrouped({ ...call, where: level.having ?? undefined }, keys);
    const selected = conjunction([...conjuncts(this.#isSet(position)), ...passed]);
    const { where: having } = regrouped;
    const where = selected && having ? choose(selected, having, constant(false, BOOL)) : (selected ?? having);
    return { ...regrouped, where };
  }

  build(): Aggregate {
    const upper = this.#upper;
    const upperSets = upper.groupingSets?.sets ?? [[...upper.keys.keys()]];
    this.#context.grow(upperSets.length * this.#runLength * (1 + (this.#calls.length >> 2)));
    const sets = upperSets.flatMap((set) => this.#run.map((added) => [...set, ...added]));
    const filters = this.#filters;
    return {
      kind: "aggregate",
      input: filters.length === 0 ? upper.input : { kind: "extend", input: upper.input, assignments: filters },
      keys: this.#keys,
      calls: this.#calls,
      groupingSets: sets.length > 1 ? { sets, slot: this.#set.slot } : undefined,
    };
  }

  #addKey(value: Expr): ExprOf<"column"> {
    const grouped = this.#context.columnFor("", value.type, [value]);
    this.#keys.push({ slot: grouped.slot, value });
    return grouped;
  }

  /** This aggregation's copy of one of the upper one's keys. */
  #below(upperSlot: Slot): ExprOf<"column"> {
    return this.upperKeys.find(({ slot }) => slot === upperSlot)?.value as ExprOf<"column">;
  }

  #ofSet(operation: "DIV" | "MOD"): Expr {
    return callFunction(this.#context, operation, [this.#set, constant(this.#runLength, INT64)], undefined);
  }

  /** Null where every row is of that set. */
  #isSet(position: number): Expr | null {
    if (this.#runLength === 1) return null;
    return { kind: "compare", operator: "=", left: this.#ofSet("MOD"), right: constant(position, INT64), type: BOOL };
  }

  #regrouped(call: AggregateCall, keys: readonly GroupingKey[]): AggregateCall {
    const hint = "Add it to the GROUP BY inside the call, or put it in an aggregate such as ANY_VALUE.";
    const regrouper = new Regrouper(this.#context, keys, this.#rowSlots, (name, { place }) =>
      invalidQuery(`In ${call.callee.name}, ${name} is neither grouped nor aggregated`, place, hint),
    );
    const alone: Aggregate = { kind: "aggregate", input: SINGLE, keys: [], calls: [call] };
    return mapOwnExprs(alone, (expr) => regrouper.expr(expr)).calls[0];
  }
}
