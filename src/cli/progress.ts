import type { Progress } from "../loader/index.ts";
import { visible } from "./output.ts";

const BAR_WIDTH = 30;
const REDRAW_MS = 100;
/** A log gets a line now and then, and none from an import that is quick. */
const LOG_MS = 5000;

interface Output {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

/** Shows how far an import is: as a bar on a terminal, and otherwise as lines. */
export class ProgressDisplay {
  readonly #path: string;
  readonly #output: Output;
  readonly #now: () => number;
  #shownAt: number;
  #phase = "";

  constructor(path: string, output: Output = process.stderr, now = Date.now) {
    this.#path = visible(path);
    this.#output = output;
    this.#now = now;
    this.#shownAt = now();
  }

  show({ phase, share }: Progress): void {
    const { isTTY } = this.#output;
    const isDue = this.#now() - this.#shownAt >= (isTTY ? REDRAW_MS : LOG_MS);
    if (!isDue && !(isTTY && phase !== this.#phase)) return;
    [this.#shownAt, this.#phase] = [this.#now(), phase];
    const words = `${this.#path}: ${phase} ${Math.floor(share * 100)}%`;
    const bar = "#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, ".");
    this.#output.write(isTTY ? `\r\x1b[K[${bar}] ${words}` : `${words}\n`);
  }

  clear(): void {
    if (this.#output.isTTY) this.#output.write("\r\x1b[K");
  }
}
