import Papa from "papaparse";
import { badRequest } from "../../common/errors.ts";
import { lineBreaksIn } from "../text-decoding.ts";

/** Null is a field with nothing in it, which `""` is not. Spaces around a field that has no quotes are dropped. */
export type Cell = string | null;

export interface Row {
  readonly cells: readonly Cell[];
  readonly line: number;
}

export interface SplitText {
  /** Without the empty ones. */
  readonly rows: readonly Row[];
  /** The start of a row that has not ended yet, and its line. */
  readonly rest: string;
  readonly line: number;
}

const DELIMITERS = [",", ";", "\t", "|"];
const SNIFFED_ROWS = 100;
const SNIFFED_LENGTH = 256 * 1024;

/** `text` has only line feeds for line ends. */
export function splitRows(text: string, firstLine: number, delimiter: string, isLast: boolean): SplitText {
  const rows: Row[] = [];
  let start = 0;
  let line = firstLine;
  const step = ({ data, errors, meta }: Papa.ParseStepResult<string[][]>): void => {
    const raw = text.slice(start, meta.cursor);
    if (errors.length > 0) {
      const fault = errors[0].code === "MissingQuotes" ? "a quote that is never closed" : "text after a closing quote";
      throw badRequest(`Line ${line} has ${fault}`, { line }, 'Inside quotes, write a quote twice: "".');
    }
    const cells = cellsOf(data[0], raw);
    if (cells.some((cell) => cell !== null && cell !== "")) rows.push({ cells, line });
    start = meta.cursor;
    line += lineBreaksIn(raw);
  };
  new Papa.Parser({ delimiter, newline: "\n", step }).parse(text, 0, !isLast);
  return { rows, rest: text.slice(start), line };
}

/** The parser does not say which fields had quotes, so this follows them through the row's own text. */
function cellsOf(fields: readonly string[], raw: string): Cell[] {
  let at = 0;
  return fields.map((field) => {
    if (raw[at] !== '"') {
      at += field.length + 1;
      const trimmed = field.trim();
      // Quotes that come after a space are still quotes.
      return /^".*"$/.test(trimmed) ? trimmed.slice(1, -1).replaceAll('""', '"') : trimmed || null;
    }
    at += field.replaceAll('"', '""').length + 2;
    while (raw[at] === " ") at++;
    at++;
    return field;
  });
}

/** The delimiter that gives the most rows the same number of fields, and then the most fields. */
export function sniffDelimiter(text: string): string {
  let best = { delimiter: ",", share: 0.3, width: 1 };
  for (const delimiter of DELIMITERS) {
    const { data } = Papa.parse<string[]>(text.slice(0, SNIFFED_LENGTH), {
      delimiter,
      newline: "\n",
      preview: SNIFFED_ROWS,
      skipEmptyLines: "greedy",
    });
    const [width, count] = commonest(data.map((fields) => fields.length).filter((length) => length > 1));
    const share = count / data.length;
    if (share > best.share || (share === best.share && width > best.width)) best = { delimiter, share, width };
  }
  return best.delimiter;
}

/** The value that comes most often, and how often. The larger wins a tie. */
export function commonest(values: readonly number[]): [value: number, count: number] {
  const counts = Array.from(Map.groupBy(values, Number), ([value, all]): [number, number] => [value, all.length]);
  return counts.sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
}
