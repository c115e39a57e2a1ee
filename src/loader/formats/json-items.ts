import { Tokenizer, TokenParser, TokenType } from "@streamparser/json";
import { badRequest, GqlError } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import { float64 } from "../../values/value.ts";
import { type Batches, type SourceContext, textsOf } from "../source.ts";

/** One value from a JSON file that is too large to hold whole. */
export interface JsonItem {
  /** As `JSON.parse` would give it, but a large integer is a `bigint`, and `1.0` a `WholeFloat`. */
  readonly value: unknown;
  readonly line: number;
  /** In a document: the member that has the item among its own, or that is the item. Null for the document's end. */
  readonly member: string | null;
  readonly isWholeMember: boolean;
}

/** Members of a document that hold elements even as an object, with the ids for keys. */
const KEYED_MEMBERS = ["nodes", "rels"];
const LONGEST_EXACT_INTEGER = 40;

class ExactTokenizer extends Tokenizer {
  protected override parseNumber(text: string): number {
    const double = Number(text);
    const isWhole = /^-?\d+$/.test(text);
    if (isWhole && Number.isSafeInteger(double)) return double + 0;
    // The parser only passes the value on, so it need not be a number.
    return (isWhole && text.length <= LONGEST_EXACT_INTEGER ? BigInt(text) : float64(double)) as number;
  }
}

/**
 * Streams a file's items. As `values`, they are its top-level values, or the items of those that are arrays. As a
 * `document`, the file is one object, and they are the items of its arrays and its other members.
 */
export async function* jsonItems(context: SourceContext, view: "values" | "document"): Batches<JsonItem> {
  const tokenizer = new ExactTokenizer();
  const parser = new TokenParser({ separator: "" });
  const batch: JsonItem[] = [];
  /** Where each container that is open began. */
  const openedAt: number[] = [];
  let line = 1;
  let valueLine = 1;
  tokenizer.onToken = (token) => {
    const opens = token.token === TokenType.LEFT_BRACE || token.token === TokenType.LEFT_BRACKET;
    const closes = token.token === TokenType.RIGHT_BRACE || token.token === TokenType.RIGHT_BRACKET;
    if (opens && openedAt.push(line) > context.limits.nesting)
      throw badRequest(`Line ${line} nests values more than ${context.limits.nesting} deep`, { line });
    valueLine = closes ? (openedAt.pop() ?? line) : line;
    parser.write(token);
  };
  parser.onValue = ({ value, key, parent, stack }) => {
    const emit = (member: string | null, isWholeMember = false): void => {
      batch.push({ value, line: valueLine, member, isWholeMember });
      if (Array.isArray(parent)) parent.length = 0;
      else if (parent !== undefined && key !== undefined) delete parent[key];
    };
    if (view === "values") {
      if (stack.length === 0 ? !Array.isArray(value) : stack.length === 1 && Array.isArray(parent)) emit(null);
    } else if (stack.length < 2) {
      emit(stack.length === 0 ? null : String(key), true);
    } else if (stack.length === 2 && (Array.isArray(parent) || KEYED_MEMBERS.includes(String(stack[1].key)))) {
      emit(String(stack[1].key));
    }
  };

  let unbroken = 0;
  const parsing = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      throw error instanceof GqlError ? error : notJson(error as Error, line);
    }
  };
  for await (const text of textsOf(context)) {
    for (const [index, piece] of text.split("\n").entries()) {
      if (index > 0) parsing(() => tokenizer.write("\n"));
      if (index > 0) line++;
      parsing(() => tokenizer.write(piece));
    }
    unbroken = batch.length > 0 ? 0 : unbroken + text.length;
    if (unbroken > context.limits.importLineBytes) throw limitExceeded("importLineBytes", context.limits, { line });
    yield batch.splice(0);
  }
  parsing(() => tokenizer.end());
  parsing(() => parser.end());
  yield batch;
}

function notJson({ message }: Error, line: number): GqlError {
  const found = /^Unexpected (?:\w+ \()?("[^"]*"|""")/.exec(message)?.[1];
  const hint = found === '"N"' || found === '"I"' ? "JSON has no NaN or Infinity. Write null instead." : undefined;
  const fault = / ended /.test(message) ? "it stops in the middle of a value" : `${found ?? "a value"} is out of place`;
  return badRequest(`Line ${line} is not valid JSON: ${fault}`, { line }, hint);
}
