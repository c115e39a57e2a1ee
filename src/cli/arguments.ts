import { parseArgs } from "node:util";
import { type Command, UsageError } from "./command.ts";

/**
 * Splits a command's arguments into operands and options. Node's strict parser is not used, since it refuses every
 * value that starts with a dash, such as `--null -999`, and takes a query that starts with a comment for an option.
 */
export function parseArguments(
  args: string[],
  specs: Command["options"],
): { operands: string[]; options: Map<string, string> } {
  const config = Object.entries(specs).map(([name, { value, short }]) => [
    name,
    { type: value ? "string" : "boolean", ...(short && { short }) },
  ]);
  const { tokens } = parseArgs({ args, options: Object.fromEntries(config), strict: false, tokens: true });
  const operands: string[] = [];
  const options = new Map<string, string>();
  for (const token of tokens) {
    if (token.kind === "option-terminator") continue;
    if (token.kind === "positional" || /^--\S*\s/.test(token.rawName)) {
      operands.push(args[token.index]);
      continue;
    }
    const { name, rawName, value, inlineValue } = token;
    if (!Object.hasOwn(specs, name)) throw new UsageError(`Unknown option ${rawName}`);
    if (specs[name].value === undefined) {
      if (value !== undefined) throw new UsageError(`${rawName} takes no value`);
    } else if (value === undefined || (!inlineValue && isOption(value, specs))) {
      throw new UsageError(`${rawName} needs a value`);
    }
    options.set(name, value ?? "");
  }
  return { operands, options };
}

function isOption(word: string, specs: Command["options"]): boolean {
  const [form] = word.split("=");
  return Object.entries(specs).some(([name, { short }]) => form === `--${name}` || (short && form === `-${short}`));
}
