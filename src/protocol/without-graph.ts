import { Budget } from "../common/budget.ts";
import type { Limits } from "../common/limits.ts";
import { answer } from "./answer.ts";
import { carriedStatements } from "./carried-statements.ts";
import type { ReplyBody } from "./formats.ts";
import { pulledStream } from "./pulled-stream.ts";
import { rowChunks } from "./row-stream.ts";
import type { Call } from "./statements.ts";
import type { ServedBy } from "./stats.ts";

export function answerWithoutGraph(
  call: Call,
  limits: Limits,
  tenant: string,
  servedBy: ServedBy,
): ReplyBody | ReadableStream<Uint8Array> {
  if (call.format === "ndjson") {
    return pulledStream(limits, tenant, (budget) => ({
      chunks: rowChunks(carriedStatements(call, budget)[0], null, budget, servedBy),
    }));
  }
  const budget = new Budget(limits, { tenant });
  return answer(call, carriedStatements(call, budget), null, budget, servedBy)(null);
}
