/*
 * Differential privacy as a rewrite of a SELECT's aggregation. `SUM(x) … GROUP BY k` becomes:
 *
 *   aggregate SUM(x) by k, unit                     one contribution for each unit and group
 *   number each unit's rows in a random order       only the first few count
 *   aggregate NOISY_SUM, IS_LARGE_ENOUGH by k       clamp, add noise, and count the units with noise
 *   filter IS_LARGE_ENOUGH
 */

import { invalidQuery, type Place } from "../../common/errors.ts";
import { resolveWindow } from "../../functions/index.ts";
import {
  groupSelection,
  noisyAggregate,
  RANDOM_KEY,
  type Release,
  readsRows,
  releaseType,
  SAMPLE_OF_ROWS,
  thresholdFor,
} from "../../functions/privacy/index.ts";
import type { ExpressionOf } from "../../language/ast.ts";
import { column, conjunction, filtered } from "../../plan/build.ts";
import type { Expr, ExprOf } from "../../plan/expression.ts";
import type { AggregateCall } from "../../plan/operators/aggregate.ts";
import type { Logical, LogicalPlan } from "../../plan/plan.ts";
import { BOOL, INT64 } from "../../values/type.ts";
import type { Privacy } from "../clause.ts";
import { constant } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { aggregateCall, callOfAggregate, requireNoLocals } from "../expression/aggregate.ts";
import { callOf } from "../expression/on-demand.ts";
import { callFunction, isNull, not } from "../expression/operators.ts";
import { sameExpression } from "../projection/same-expression.ts";
import type { Scope } from "../scope.ts";
import type { NoiseOptions } from "./options.ts";
import { requirePublicGroups } from "./public-groups.ts";
import { bindRelease, type NoisyMethod } from "./release.ts";

interface Requested {
  readonly release: Release;
  readonly value: Expr | null;
  readonly result: ExprOf<"column">;
  readonly place: Place;
}

export class NoisyAggregation implements Privacy {
  readonly #context: BindContext;
  readonly #method: NoisyMethod;
  readonly #unit: Expr;
  readonly #options: NoiseOptions;
  readonly #place: Place;
  readonly #requested: Requested[] = [];

  constructor(context: BindContext, method: NoisyMethod, unit: Expr, options: NoiseOptions, place: Place) {
    this.#context = context;
    this.#method = method;
    this.#unit = unit;
    this.#options = options;
    this.#place = place;
  }

  get rowValues(): Expr[] {
    return this.#requested.flatMap(({ value }) => value ?? []);
  }

  /** A call that is repeated, as in HAVING, gets the same noise and spends no more of epsilon. */
  bindCall(call: ExpressionOf<"call">, scope: Scope): Expr {
    const context = this.#context;
    const { place } = call;
    const [release, value] = bindRelease(context, this.#method, call, scope.in("another aggregate function"));
    requireNoLocals(value ? [value] : [], call, scope);
    context.grow(this.#requested.length >> 4);
    let requested = this.#requested.find((other) => sameRequest(other, release, value));
    if (requested === undefined) {
      requested = { release, value, result: context.newColumn(call.name, releaseType(release)), place };
      this.#requested.push(requested);
    }
    return { ...requested.result, place };
  }

  rewrite(aggregate: Logical<"aggregate">): LogicalPlan {
    const context = this.#context;
    const { limit, selection } = this.#options;
    if (aggregate.groupingSets)
      throw invalidQuery(`${this.#method} takes no ROLLUP, CUBE or GROUPING SETS`, this.#place);
    if (selection === null) requirePublicGroups(aggregate, this.#unit, this.#place);
    const isGrouped = aggregate.keys.length > 0;

    const rows = this.#limited(aggregate.input, this.#unit, limit?.of === "rows" ? limit.count : null);
    const [unit, rowCounts] = [context.newColumn("unit", this.#unit.type), context.newColumn("counts", BOOL)];
    const keys = aggregate.keys.map(({ value }) => context.columnFor("", value.type, [value]));
    const contributions = this.#requested.map((requested) => this.#contribution(requested));
    const perUnit: LogicalPlan = {
      kind: "aggregate",
      input: rows.plan,
      keys: [
        ...aggregate.keys.map(({ value }, index) => ({ slot: keys[index].slot, value })),
        { slot: unit.slot, value: this.#unit },
        ...(rows.counts ? [{ slot: rowCounts.slot, value: rows.counts }] : []),
      ],
      calls: contributions,
    };
    const groups = this.#limited(perUnit, unit, isGrouped && limit?.of === "groups" ? limit.count : null);

    // A public group stays even if nothing in it counts. One that only an outer join's padding holds has no unit.
    const conditions = [rows.counts && rowCounts, groups.counts, selection === null ? not(isNull(unit)) : null];
    const where = conjunction(conditions.filter((condition) => condition !== null)) ?? undefined;
    const groupsPerUnit = isGrouped || limit?.of === "rows" ? (limit?.count ?? 1) : 1;
    const epsilon = this.#options.epsilon / (this.#requested.length + Number(selection !== null)) / groupsPerUnit;
    const calls = this.#requested.map(({ release, result, place }, index): AggregateCall => {
      const { slot, callee } = contributions[index];
      const noisy = callOfAggregate(context, noisyAggregate(release, epsilon), [column(slot, callee.type)]);
      return { ...noisy, slot: result.slot, where, place };
    });
    const outerKeys = aggregate.keys.map(({ slot }, index) => ({ slot, value: keys[index] }));
    if (selection === null) return { kind: "aggregate", input: groups.plan, keys: outerKeys, calls };

    const threshold =
      "delta" in selection ? thresholdFor(selection.delta, epsilon, groupsPerUnit) : selection.threshold;
    const least = Math.max(selection.least, Number(isGrouped));
    const shown = { ...callOfAggregate(context, groupSelection(epsilon, threshold, least), []), where };
    const plan: LogicalPlan = { kind: "aggregate", input: groups.plan, keys: outerKeys, calls: [...calls, shown] };
    return filtered(plan, [column(shown.slot, BOOL)]);
  }

  /** What one unit adds to one group, before it is clamped. */
  #contribution({ release: { statistic }, value, place }: Requested): AggregateCall {
    const context = this.#context;
    const args = value === null ? [] : [value];
    const call = readsRows(statistic)
      ? callOfAggregate(context, SAMPLE_OF_ROWS, args)
      : aggregateCall(context, statistic, args);
    if (statistic === "COUNT" || value?.type.kind !== "FLOAT64") return { ...call, place };
    return { ...call, where: not(callFunction(context, "IS_NAN", [value], place)), place };
  }

  /** Picks at most `most` rows of each unit at random. `counts` says whether a row is one of them. */
  #limited(input: LogicalPlan, unit: Expr, most: number | null): { plan: LogicalPlan; counts: Expr | null } {
    if (most === null) return { plan: input, counts: null };
    const context = this.#context;
    const [random, rank] = [context.newColumn("random", INT64), context.newColumn("rank", INT64)];
    const frame = { unit: "rows", start: { kind: "unboundedPreceding" }, end: { kind: "currentRow" } } as const;
    const callee = resolveWindow("ROW_NUMBER", [], context.dialect);
    const plan: LogicalPlan = {
      kind: "window",
      input: {
        kind: "extend",
        input,
        assignments: [{ slot: random.slot, value: callOf(RANDOM_KEY, [], this.#place) }],
      },
      partitionBy: [unit],
      orderBy: [{ value: random, descending: false, nullsFirst: true, collation: null }],
      calls: [{ slot: rank.slot, callee, args: [], distinct: false, ignoreNulls: false, frame }],
    };
    const right = constant(Math.min(most, Number.MAX_SAFE_INTEGER), INT64);
    return { plan, counts: { kind: "compare", operator: "<=", left: rank, right, type: BOOL } };
  }
}

function sameRequest({ release: left, value }: Requested, right: Release, other: Expr | null): boolean {
  return (
    left.statistic === right.statistic &&
    left.setting === right.setting &&
    left.bounds?.lower === right.bounds?.lower &&
    left.bounds?.upper === right.bounds?.upper &&
    (value === null || other === null ? value === other : sameExpression(value, other))
  );
}
