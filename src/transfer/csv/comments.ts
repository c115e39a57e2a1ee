import type { Head } from "../lines.ts";
import type { Options } from "../options.ts";
import { rowsIn } from "./dialect.ts";
import { endsNamedIn, namedColumns } from "./layout.ts";
import { type Dialect, type PlacedCells, type Row, WHITESPACE } from "./rows.ts";

const MARK = /^(?:[#%]+|\/\/)[ \t]*/;
/** The space matters, since `#1` and `#ff0000` are common values. */
const COMMENT = /^(?:[#%]+|\/\/)(?: |$)/;

/** The first lines that start as comments do, and the blank ones among them. None if the file has nothing else. */
export function leadingMarkedLines({ text }: Head): string[] {
  const lines: string[] = [];
  for (let start = 0; start < text.length; ) {
    const line = text.slice(start, text.indexOf("\n", start));
    if (line !== "" && !MARK.test(line)) return lines;
    lines.push(line);
    start += line.length + 1;
  }
  return [];
}

/** Those of the marked lines that are comments. One such as `#,Name` or `#tag,4` starts the table if it is as wide. */
export function commentsAmong(marked: readonly string[], width: number, dialect: Dialect): readonly string[] {
  const lastSure = marked.findLastIndex((text) => COMMENT.test(text));
  const firstRow = marked.findIndex((text, at) => at > lastSure && fieldsOf(text, dialect).length === width);
  return firstRow < 0 ? marked : marked.slice(0, firstRow);
}

/** The last comment, if it could be the header, as `# FromNodeId ToNodeId` and `% done,task` are. */
export function namesInComment(
  comments: readonly string[],
  firstLine: number,
  width: number,
  dialect: Dialect,
  options: Options,
): PlacedCells | null {
  const at = comments.findLastIndex(Boolean);
  if (at < 0) return null;
  const isSpaced = dialect.delimiter === WHITESPACE;
  // With no other comment above it, the mark may be part of the first name.
  const cells = fieldsOf(at === 0 && !isSpaced ? comments[0] : comments[at].replace(MARK, ""), dialect);
  const names = cells.map((cell) => cell ?? "");
  const areWanted = endsNamedIn(names) !== null || namedColumns(options).some((name) => names.includes(name));
  // Any sentence has spaces, and any comment is one field.
  const isTelling = !isSpaced && (at === 0 || (width > 1 && !names.some((name) => /^[\d.]+$/.test(name))));
  return names.length === width && (areWanted || isTelling) ? { cells, line: firstLine + at } : null;
}

/** Among the rows, a line that is as wide as they are is one of them, unless only spaces make it so. */
export function isCommentRow({ text, cells }: Row, width: number, { delimiter }: Dialect): boolean {
  return (cells.length !== width || delimiter === WHITESPACE) && COMMENT.test(text);
}

function fieldsOf(text: string, dialect: Dialect): Row["cells"] {
  return rowsIn({ text: `${text}\n`, line: 1, isWhole: true }, { ...dialect, hasQuotes: false }).at(0)?.cells ?? [];
}
