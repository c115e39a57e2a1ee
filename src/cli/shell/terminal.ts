import { createInterface, type Interface } from "node:readline";
import { setTimeout as delay } from "node:timers/promises";
import { type Completions, complete } from "./completion.ts";
import { History, MOST_REMEMBERED } from "./history.ts";
import { type Entry, EntryReader, historyLines } from "./input.ts";
import type { Session } from "./session.ts";

/** Keys are not read while completion waits for the service. */
const COMPLETION_WAIT_MS = 3000;

/** The line editor. Entries that are typed or pasted while one runs wait their turn. */
export class Terminal {
  readonly #session: Session;
  readonly #reader = new EntryReader();
  readonly #history = new History();
  readonly #editor: Interface;
  #waiting: Entry[] = [];
  /** The editor's own list of past lines. */
  #recalled = [...this.#history.lines];
  #running: AbortController | null = null;
  #isClosed = false;
  #wake: () => void = () => {};

  constructor(session: Session) {
    this.#session = session;
    this.#editor = createInterface({
      input: process.stdin,
      output: process.stdout,
      crlfDelay: Number.POSITIVE_INFINITY,
      history: this.#recalled,
      historySize: MOST_REMEMBERED,
      completer: (line: string, done: (error: null, found: Completions) => void) =>
        void this.#complete(line).then((found) => done(null, found)),
    });
    this.#editor.on("history", (recalled) => {
      this.#recalled = recalled;
    });
    this.#editor.on("line", (line) => this.#take(line));
    this.#editor.on("SIGINT", () => this.#interrupt());
    this.#editor.on("close", () => {
      this.#isClosed = true;
      this.#wake();
    });
  }

  /** Each entry in turn, with a signal that Ctrl-C aborts. It ends at Ctrl-D. */
  async *entries(): AsyncGenerator<[Entry, AbortSignal]> {
    try {
      while (this.#waiting.length > 0 || !this.#isClosed) {
        const entry = this.#waiting.shift();
        if (entry === undefined) {
          this.#running = null;
          this.#prompt();
          await new Promise<void>((resolve) => {
            this.#wake = resolve;
          });
        } else {
          this.#running = new AbortController();
          // A key that is pressed meanwhile redraws the line, and must not put a prompt among the results.
          this.#editor.setPrompt("");
          yield [entry, this.#running.signal];
        }
      }
      process.stdout.write("\n");
    } finally {
      this.#editor.close();
    }
  }

  #take(line: string): void {
    const { dialect } = this.#session;
    for (const entry of this.#reader.read(line, dialect)) {
      this.#waiting.push(entry);
      for (const past of entry.kind === "command" ? [entry.text] : historyLines(entry.text, dialect))
        this.#history.add(past);
    }
    // The editor has remembered the line. Whole statements take the place of their lines.
    this.#recalled.splice(0, this.#recalled.length, ...this.#history.lines);
    if (this.#waiting.length > 0) this.#wake();
    else if (this.#running === null) this.#prompt();
  }

  #interrupt(): void {
    this.#waiting = [];
    this.#reader.pending = "";
    this.#editor.write(null, { ctrl: true, name: "e" });
    this.#editor.write(null, { ctrl: true, name: "u" });
    if (this.#running === null) this.#prompt();
    else this.#running.abort();
  }

  #prompt(): void {
    const name = this.#session.graph ?? "gql";
    this.#editor.setPrompt(this.#reader.pending === "" ? `${name}> ` : "... ".padStart(name.length + 2));
    this.#editor.prompt(true);
  }

  #complete(line: string): Promise<Completions> {
    const none: Completions = [[], ""];
    const giveUp = delay(COMPLETION_WAIT_MS, none, { ref: false });
    return Promise.race([complete(this.#session, this.#reader.pending, line), giveUp]);
  }
}
