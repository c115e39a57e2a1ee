import { Failure } from "./command.ts";

/** UTF-16, by its byte-order mark or by the zero byte beside a first character that is ASCII. */
export function wideEncodingOf([first, second]: Uint8Array): "utf-16le" | "utf-16be" | null {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? "utf-16be" : null;
}

/** Reads a query file as editors save it: UTF-8 or UTF-16 with or without a mark, or else Windows-1252. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const wide = wideEncodingOf(bytes);
  try {
    return new TextDecoder(wide ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    if (wide !== null) throw new Failure(`${name} starts as UTF-16 but is not valid UTF-16`);
    process.stderr.write(`Warning: ${name} is not UTF-8, and was read as Windows-1252\n`);
    // Streaming, since some releases of Node.js otherwise take this encoding for Latin-1.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

/** Standard input, a line at a time. `readline` would also end a line at U+2028, which a string may hold as it is. */
export async function* inputLines(): AsyncGenerator<string> {
  let unfinished = "";
  for await (const chunk of process.stdin.setEncoding("utf8")) {
    const lines = (chunk as string).split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    for (const line of lines) yield* line.replace(/\r$/, "").split("\r");
  }
  if (unfinished !== "") yield* unfinished.split("\r");
}
