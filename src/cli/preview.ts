import type { Preview } from "../loader/index.ts";
import { print } from "./command.ts";
import { startTable, visible } from "./output.ts";

const MOST_GROUPS = 20;
const WIDEST_CELL = 32;

/** Prints what a dry run found: for each kind of element, its columns, their types and the first rows. */
export async function printPreview(path: string, { description, groups }: Preview): Promise<void> {
  await print(`${path}: ${visible(description)}. This is a dry run, and nothing was changed.\n`);
  for (const group of groups.slice(0, MOST_GROUPS)) {
    const [names, ...rows] = group.table();
    await print(`\n${visible(group.title)}\n`);
    await startTable(
      names.map((name) => ({ name, type: "STRING" })),
      rows.map((cells) =>
        cells.map((cell) => visible(cell.length > WIDEST_CELL ? `${cell.slice(0, WIDEST_CELL - 1)}…` : cell)),
      ),
    );
  }
  if (groups.length > MOST_GROUPS) await print(`\nAnd ${groups.length - MOST_GROUPS} more sets of labels.\n`);
}
