import type { Budget } from "../common/budget.ts";
import type { Limits } from "../common/limits.ts";
import { sizeOf } from "../values/size.ts";
import { type Call, type Statement, statementsOf } from "./statements.ts";

/** A value exists in up to three forms while it is read, and an array or an object takes as much as four. */
const PARSED_VALUE_BYTES = 64;
const VALUES_AFTER = { ",": 1, "[": 4, "{": 4 };
/** What a body no longer than this takes is too little to count. */
const SHORT_BODY_LENGTH = 2048;

/** About the most memory that reading a body's JSON takes. Punctuation inside strings only makes it higher. */
export function parsingBytes(body: string, limits: Limits): number {
  let values = 0;
  for (const [mark, weight] of Object.entries(VALUES_AFTER)) {
    for (let at = body.indexOf(mark); at >= 0 && values < limits.parameterValues; at = body.indexOf(mark, at + 1)) {
      values += weight;
    }
  }
  return sizeOf(body) + values * PARSED_VALUE_BYTES;
}

/** As `statementsOf`. The budget carries the body, and the parameters that are read from it. */
export function carriedStatements(call: Call, budget: Budget): Statement[] {
  if (call.body.length <= SHORT_BODY_LENGTH) return statementsOf(call, budget.limits);
  const peak = parsingBytes(call.body, budget.limits);
  budget.carryForRequest(sizeOf(call.body) + peak);
  const statements = statementsOf(call, budget.limits);
  let kept = 0;
  for (const { text, parameters } of statements) kept += sizeOf([text, ...(parameters?.values() ?? [])]);
  budget.carryForRequest(kept - peak);
  return statements;
}
