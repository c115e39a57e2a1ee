import type { Budget } from "../../common/budget.ts";
import { CAUGHT_ERROR_STEPS } from "../../common/budget.ts";
import { isRuntimeError, runtimeError } from "../../common/errors.ts";
import { JsonScanner } from "../../values/json/scanner.ts";
import { jsonTooDeep, MAX_JSON_DEPTH } from "../../values/json/text.ts";
import type { CallContext } from "../callable.ts";
import { allowJsonText } from "./cost.ts";
import type { JsonPath, PathStep } from "./path.ts";

/** A value's text without its white space. Numbers and repeated keys stay as they were written. */
export interface Fragment {
  readonly text: string;
  /** The texts of an array's elements. */
  readonly items?: readonly string[];
}

/** What lies at a path in JSON text, which is read only as far as that. Text that breaks sooner holds nothing. */
export function fragmentAt(text: string, path: JsonPath, context: CallContext): Fragment | undefined {
  allowJsonText(context, text);
  try {
    return search(new JsonScanner(text, runtimeError), path, 0, context.budget);
  } catch (error) {
    if (!isRuntimeError(error)) throw error;
    context.budget.step(CAUGHT_ERROR_STEPS);
    return undefined;
  }
}

/** Passes over the whole of the next value, unless the rest of the path is found in it. */
function search(tokens: JsonScanner, path: JsonPath, depth: number, budget: Budget): Fragment | undefined {
  const opening = tokens.peek();
  if (depth === path.length) return readFragment(tokens, depth, budget);
  if (opening !== "{" && opening !== "[") {
    scalarText(tokens);
    return undefined;
  }
  for (const { key, index } of children(tokens, opening)) {
    if (key === undefined ? index === path[depth].index : key === path[depth].key) {
      const found = search(tokens, path, depth + 1, budget);
      if (found !== undefined) return found;
    } else {
      readFragment(tokens, depth + 1, budget);
    }
  }
  return undefined;
}

function readFragment(tokens: JsonScanner, depth: number, budget: Budget): Fragment {
  const opening = tokens.peek();
  if (opening !== "{" && opening !== "[") return { text: scalarText(tokens) };
  if (depth >= MAX_JSON_DEPTH) throw jsonTooDeep();
  const items: string[] = [];
  for (const { key } of children(tokens, opening)) {
    const { text } = readFragment(tokens, depth + 1, budget);
    // Each level of nesting copies the text again.
    budget.step(1 + (text.length >> 5));
    items.push(key === undefined ? text : `${JSON.stringify(key)}:${text}`);
  }
  return opening === "[" ? { text: `[${items.join()}]`, items } : { text: `{${items.join()}}` };
}

/** Stops before each value of an object or an array, which the caller must read. */
function* children(tokens: JsonScanner, opening: "{" | "["): Generator<PathStep> {
  const closing = opening === "{" ? "}" : "]";
  tokens.take(opening);
  if (tokens.take(closing)) return;
  let index = 0;
  do yield opening === "{" ? { key: tokens.key() } : { index: index++ };
  while (tokens.hasMore(closing));
}

function scalarText(tokens: JsonScanner): string {
  const first = tokens.peek();
  if (first === '"') return JSON.stringify(tokens.string());
  const word = ["true", "false", "null"].find((candidate) => candidate[0] === first);
  return word === undefined ? tokens.number((token) => token) : tokens.word(word, word);
}
