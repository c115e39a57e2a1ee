import { describeChanges } from "../../display/rows.ts";
import { print } from "../command.ts";
import { printWarnings, type Rows } from "../output.ts";
import { box, records, type Screen } from "./table.ts";

export const LAYOUTS = ["box", "records"] as const;
export type Layout = (typeof LAYOUTS)[number];

/** A longer result is laid out a page at a time, so that an endless one still streams. */
const PAGE_ROWS = 1000;
/** Rows past the cap are only counted. After so many, the query is stopped. */
const MOST_COUNTED = 10_000;
/** For output that is no terminal, or a terminal that does not say. */
const USUAL_WIDTH = 80;

/** Prints at most `mostRows` rows, and then a line that says how many there were and what changed. */
export async function printForReading(rows: Rows, layout: Layout, mostRows: number): Promise<void> {
  let page: unknown[][] = [];
  let printed = 0;
  let isClipped = false;
  const printPage = async (): Promise<void> => {
    const screen = currentScreen();
    const fitted = layout === "box" ? box(rows.columns, page, screen) : null;
    isClipped ||= fitted?.isClipped === true;
    await print(fitted?.text ?? records(rows.columns, page, screen, printed));
    printed += page.length;
    page = [];
  };

  let count = 0;
  let isStopped = false;
  try {
    for await (const row of rows) {
      isStopped = count === Math.max(mostRows, MOST_COUNTED);
      if (isStopped) break;
      if (++count <= mostRows && page.push(row) === PAGE_ROWS) await printPage();
    }
  } finally {
    // The rows that came before an error are shown too.
    if (page.length > 0) await printPage();
  }
  const hasColumns = rows.columns.length > 0;
  if (hasColumns && count === 0) await printPage();

  const total = `${isStopped ? "more than " : ""}${counted(count, "row")}`;
  const isCapped = isStopped || printed < count;
  const summary = hasColumns ? [isCapped ? `first ${printed} of ${total}` : total] : [];
  const hints = [
    ...(isCapped ? ["\\maxrows shows more rows."] : []),
    ...(isClipped ? ["\\format records shows whole values."] : []),
  ];
  await print(`(${[...summary, ...describeChanges(rows.stats ?? {})].join(", ") || "done"})\n`);
  if (hints.length > 0) await print(`${currentScreen().dim(hints.join(" "))}\n`);
  printWarnings(rows);
}

/** Such as "1,200 rows". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function currentScreen(): Screen {
  const { stdout } = process;
  const hasColours = stdout.isTTY && stdout.hasColors();
  return { width: stdout.columns || USUAL_WIDTH, dim: (text) => (hasColours ? `\x1b[2m${text}\x1b[22m` : text) };
}
