import { Budget } from "../common/budget.ts";
import type { Limits } from "../common/limits.ts";
import { answer } from "./answer.ts";
import type { ReplyBody } from "./formats.ts";
import { pulledStream } from "./pulled-stream.ts";
import { rowChunks } from "./row-stream.ts";
import { type Call, statementsOf } from "./statements.ts";
import type { ServedBy } from "./stats.ts";

export function answerWithoutGraph(
  call: Call,
  limits: Limits,
  servedBy: ServedBy,
): ReplyBody | ReadableStream<Uint8Array> {
  const statements = statementsOf(call, limits);
  const budget = new Budget(limits);
  if (call.format !== "ndjson") return answer(call, statements, null, budget, servedBy)(null);
  return pulledStream(rowChunks(statements[0], null, budget, servedBy), limits, () => budget.close());
}
