export interface Table {
  readonly title: string;
  readonly rows: readonly Record<string, string | number | null>[];
  /** A row reports a wrong result, so the run ends with an error status. */
  readonly failed?: boolean;
}

export function markdown({ title, rows }: Table): string {
  const headers = Object.keys(rows[0]);
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  const body = rows.map((row) => line(headers.map((header) => format(row[header]))));
  return [`### ${title}`, "", line(headers), line(headers.map(() => "---")), ...body, ""].join("\n");
}

function format(cell: string | number | null): string {
  if (typeof cell !== "number") return (cell ?? "").replaceAll("|", "\\|");
  return cell.toLocaleString("en-US", Number.isInteger(cell) ? {} : { maximumSignificantDigits: 3 });
}
