import type { Value } from "../../../values/value.ts";
import type { Accumulator } from "../../callable.ts";

/** An aggregate of a frame that moves through a partition. Neither of the frame's ends ever moves back. */
export interface FrameAggregator {
  /** To the half-open range of rows. After an error here the aggregator is not used again. */
  moveTo(start: number, end: number): void;
  result(): Value;
}

/** Rows by position, and the aggregate to compute over them. */
export interface Feed<State extends Accumulator = Accumulator> {
  start(): State;
  add(state: State, row: number): void;
}

/** The rows of a partition that a call does not ignore. */
export interface CallRows extends Feed {
  argumentsOf(row: number): readonly Value[];
}

/** Where an aggregator counts the memory that it keeps. */
export interface Memory {
  add(bytes: number): void;
  remove(bytes: number): void;
}

export function aggregateOf(feed: Feed, rows: Iterable<number>): Value {
  const state = feed.start();
  for (const row of rows) feed.add(state, row);
  return state.result();
}

export function* rowsBetween(start: number, end: number): Generator<number> {
  for (let row = start; row < end; row++) yield row;
}

/** For an aggregator that takes in one row at a time, and lets the oldest go. */
export abstract class RowQueue implements FrameAggregator {
  protected start = 0;
  protected end = 0;

  moveTo(start: number, end: number): void {
    while (this.start < Math.min(start, this.end)) this.leave(this.start++);
    this.start = start;
    this.end = Math.max(this.end, start);
    while (this.end < end) this.enter(this.end++);
  }

  abstract result(): Value;
  protected abstract enter(row: number): void;
  protected abstract leave(row: number): void;
}
