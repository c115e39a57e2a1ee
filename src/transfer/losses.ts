import { excerpt } from "../values/strings.ts";

/** What an import left out or removed. A file that is sent in parts adds these up, and warns once. */
export interface Losses {
  readonly rowsSkipped: number;
  /** The first few. */
  readonly skippedLines: readonly number[];
  /** How many values of each property an upsert removed. */
  readonly removed: readonly (readonly [name: string, count: number])[];
}

/** What the reply to one part of a file tells its sender. */
export interface PartReport extends Losses {
  readonly claimedEdges?: string;
}

export function warningsOf({ rowsSkipped, skippedLines, removed }: Losses, place = "line"): string[] {
  const warnings: string[] = [];
  if (rowsSkipped > 0) {
    const [edges, places] = rowsSkipped === 1 ? ["1 edge was", place] : [`${rowsSkipped} edges were`, `${place}s`];
    const more = rowsSkipped > skippedLines.length ? " and more" : "";
    warnings.push(`${edges} skipped for an empty or unknown end: ${places} ${skippedLines.join(", ")}${more}.`);
  }
  if (removed.length > 0) {
    const counts = excerpt(removed.map(([name, count]) => `${count} of ${name}`).join(", "));
    warnings.push(`The upsert removed values that the file lacks: ${counts}. With mode=merge they would be kept.`);
  }
  return warnings;
}
