import type { Budget } from "../common/budget.ts";
import { runQuery, withFittingHint } from "../engine/index.ts";
import { NO_ELEMENTS } from "../executor/run.ts";
import type { GraphView } from "../storage/index.ts";
import { bookmarkOf } from "./bookmark.ts";
import { ndjsonHead, ndjsonTail, rowJson } from "./formats.ts";
import { RowMeter } from "./row-meter.ts";
import type { Statement } from "./statements.ts";
import { type ServedBy, statsOf } from "./stats.ts";

const CHUNK_LENGTH = 32 * 1024;
/** Rows that are slow to find are sent as they come. */
const CHUNK_STEPS = 200_000;

/** A read's NDJSON reply, a batch of rows at a time. Nothing runs until a chunk is asked for. */
export function* rowChunks(
  statement: Statement,
  graph: GraphView | null,
  budget: Budget,
  servedBy: ServedBy,
): Generator<string> {
  const result = runQuery(statement, graph, budget);
  const meter = new RowMeter(graph ?? NO_ELEMENTS, budget);
  let chunk = ndjsonHead(result.columns);
  let chunkStart = budget.steps;
  let rows = 0;
  try {
    for (let row = result.nextRow(); row !== null; row = result.nextRow()) {
      chunk += `${rowJson(row, meter, statement.exact)}\n`;
      rows++;
      if (chunk.length < CHUNK_LENGTH && budget.steps - chunkStart < CHUNK_STEPS) continue;
      graph?.pages.dropKeptPages();
      yield chunk;
      [chunk, chunkStart] = ["", budget.steps];
      meter.reset();
    }
  } catch (error) {
    // The rows found so far go out before the error. With none, it can still be an error status.
    if (rows > 0 && chunk !== "") yield chunk;
    throw withFittingHint(error, result.planned, "stream");
  }
  const bookmark = graph === null ? undefined : bookmarkOf(graph.version);
  yield chunk + ndjsonTail({ stats: statsOf(graph, budget, rows, servedBy), warnings: result.warnings, bookmark });
}
