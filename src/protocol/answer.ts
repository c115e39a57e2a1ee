import type { Budget } from "../common/budget.ts";
import { type QueryResult, runQuery, withFittingHint } from "../engine/index.ts";
import { NO_ELEMENTS } from "../executor/run.ts";
import type { GraphReader, GraphWriter } from "../storage/graph.ts";
import type { Version } from "../storage/index.ts";
import { bookmarkOf } from "./bookmark.ts";
import { columnsJson, ENCODERS, type ReplyBody } from "./formats.ts";
import { RowMeter } from "./row-meter.ts";
import { type Call, prefixed, type Statement } from "./statements.ts";
import { type ServedBy, type Stats, statsOf, statsSince } from "./stats.ts";

/** Completes a reply, given the state that it comes from. */
export type Answer = (version: Version | null) => ReplyBody;

/**
 * Runs a call's statements and encodes their rows. Whatever can fail does so here, before a write commits.
 * A batch shares one budget of steps, since it is one request's worth of CPU.
 */
export function answer(
  call: Call,
  statements: readonly Statement[],
  graph: GraphReader | GraphWriter | null,
  budget: Budget,
  servedBy: ServedBy,
): Answer {
  const encoder = ENCODERS[call.format];
  const meter = new RowMeter(graph ?? NO_ELEMENTS, budget);
  const totals: Stats[] = [];
  let rows = 0;
  const pending = statements.map((statement, index) => {
    let result: QueryResult | undefined;
    try {
      result = runQuery(statement, graph, budget);
      // The size of a plan bounds one statement's columns and warnings, but not those of a thousand.
      if (call.isBatch) meter.add(columnsJson(result.columns).length + result.warnings.join().length);
      const reply = encoder.encode(result, meter, statement.exact);
      rows += reply.rowCount;
      totals.push(statsOf(graph, budget, rows, servedBy));
      return { reply, warnings: result.warnings };
    } catch (thrown) {
      const error = withFittingHint(thrown, result?.planned, statement.delivery);
      throw call.isBatch ? prefixed(error, `Statement ${index + 1}`) : error;
    } finally {
      budget.endStatement();
    }
  });
  return (version) => {
    const bookmark = version === null ? undefined : bookmarkOf(version);
    const stats = statsOf(graph, budget, rows, servedBy);
    if (pending.some(({ reply }) => !reply.isNarrowText)) meter.carryCopy();
    // The commit's keys are counted with the last statement.
    totals[totals.length - 1] = stats;
    const replies = pending.map(({ reply, warnings }, index) =>
      reply.finish({ warnings, stats: statsSince(totals[index - 1], totals[index]), bookmark }),
    );
    return call.isBatch ? encoder.batch(replies, { warnings: [], stats, bookmark }) : replies[0];
  };
}
