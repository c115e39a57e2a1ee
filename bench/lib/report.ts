export interface Table {
  readonly title: string;
  readonly rows: readonly Record<string, string | number | null>[];
}

export function markdown({ title, rows }: Table): string {
  const headers = Object.keys(rows[0]);
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  const body = rows.map((row) => line(headers.map((header) => format(row[header]))));
  return [`### ${title}`, "", line(headers), line(headers.map(() => "---")), ...body, ""].join("\n");
}

function format(cell: string | number | null): string {
  if (typeof cell !== "number") return cell ?? "";
  return cell.toLocaleString("en-US", Number.isInteger(cell) ? {} : { maximumSignificantDigits: 3 });
}
