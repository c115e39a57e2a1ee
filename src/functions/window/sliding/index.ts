import type { Value } from "../../../values/value.ts";
import { isMergeable, type Mergeable } from "../../aggregate/accumulators.ts";
import type { Accumulator, CallContext, ResolvedAggregate } from "../../callable.ts";
import { DistinctTree, DistinctValues } from "./distinct.ts";
import { SlidingQuantiles, SlidingTop } from "./distributions.ts";
import type { CallRows, Feed, FrameAggregator, Memory } from "./frame-aggregator.ts";
import { TwoStacks } from "./two-stacks.ts";
import { ValueGroups } from "./value-groups.ts";

export type { CallRows, FrameAggregator } from "./frame-aggregator.ts";

/** Chooses how to aggregate a moving frame, so that a result costs no more for the frame's width than for its own size. */
export function frameAggregator(
  { callee, distinct }: { readonly callee: ResolvedAggregate; readonly distinct: boolean },
  rows: CallRows,
  context: CallContext,
  memory: Memory,
): FrameAggregator {
  const { name, ignoresDuplicates } = callee;
  const groups = (valuesOf = rows.argumentsOf): ValueGroups => new ValueGroups(valuesOf, context, memory);
  if (name === "APPROX_COUNT_DISTINCT" || (name === "COUNT" && distinct)) return DistinctValues.counting(groups());
  if (isMergeable(rows.start())) {
    const feed = rows as Feed as Feed<Mergeable>;
    return distinct && !ignoresDuplicates ? new DistinctTree(groups(), feed, memory) : new TwoStacks(feed);
  }
  if (distinct || ignoresDuplicates) return DistinctValues.listing(groups(), rows);
  if (name === "APPROX_QUANTILES") return new SlidingQuantiles(rows, context.budget);
  if (name === "APPROX_TOP_COUNT" || name === "APPROX_TOP_SUM") {
    const byValue = groups((row) => rows.argumentsOf(row).slice(0, 1));
    return new SlidingTop(name === "APPROX_TOP_SUM" ? "sum" : "count", rows, byValue, memory, context.budget);
  }
  return new Rebuilt(rows);
}

/** For a result that lists the frame's rows. A frame that only grows keeps its state, and any other starts again. */
class Rebuilt implements FrameAggregator {
  readonly #feed: Feed;
  #state: Accumulator;
  #start = 0;
  #end = 0;

  constructor(feed: Feed) {
    this.#feed = feed;
    this.#state = feed.start();
  }

  moveTo(start: number, end: number): void {
    if (start !== this.#start) {
      this.#state = this.#feed.start();
      this.#start = this.#end = start;
    }
    while (this.#end < end) this.#feed.add(this.#state, this.#end++);
  }

  result(): Value {
    return this.#state.result();
  }
}
