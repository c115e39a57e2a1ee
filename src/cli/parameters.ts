import { parseExact } from "../client/exact.ts";
import { fieldsFromExactInput } from "../client/exact-input.ts";
import { UsageError } from "./command.ts";

/** Reads `--params`, a JSON object of values in the exact form. */
export function parseParameters(text: string): Record<string, unknown> {
  let params: unknown;
  try {
    // The first reading finds any fault, and gives its place in the text as it was typed.
    JSON.parse(text);
    params = parseExact(text);
  } catch (error) {
    throw new UsageError(`--params is not JSON: ${(error as Error).message}`);
  }
  if (typeof params !== "object" || params === null || Array.isArray(params))
    throw new UsageError("--params needs a JSON object");
  try {
    return fieldsFromExactInput(params);
  } catch (error) {
    throw new UsageError(`--params cannot be read. ${(error as Error).message}`);
  }
}
