import { readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

export const MOST_REMEMBERED = 1000;

/** The lines that the arrow keys recall, the newest first. A file keeps them from one session to the next. */
export class History {
  readonly #path = process.env.DURABLE_GQL_HISTORY || join(homedir(), ".durable-gql-history");
  lines = this.#read();

  add(line: string): void {
    const withLine = (lines: readonly string[]): string[] =>
      [line, ...lines.filter((other) => other !== line)].slice(0, MOST_REMEMBERED);
    this.lines = withLine(this.lines);
    try {
      // The file is read again, since another shell may have added to it.
      writeFileSync(this.#path, withLine(this.#read()).join("\n"), { mode: 0o600 });
    } catch {
      // A home folder that cannot be written costs the history, not the session.
    }
  }

  #read(): string[] {
    try {
      return readFileSync(this.#path, "utf8").split("\n").filter(Boolean);
    } catch {
      return [];
    }
  }
}
