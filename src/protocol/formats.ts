import type { QueryResult } from "../engine/index.ts";
import type { ResultColumn } from "../plan/statement.ts";
import { typeName } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import { exactResultJson, MsgpackWriter, resultJson, writeResultMsgpack } from "../values/wire/index.ts";
import type { RowMeter } from "./row-meter.ts";
import type { ReplyFormat } from "./statements.ts";
import type { Stats } from "./stats.ts";

export type ReplyBody = string | Uint8Array;

/** What follows the rows. A write's is known only once it has committed. */
export interface Trailer {
  readonly warnings: readonly string[];
  readonly stats: Stats;
  readonly bookmark: string | undefined;
}

/** A statement's reply, with its rows encoded already. */
export interface PendingReply {
  readonly rowCount: number;
  /** Whether they are text of one byte a character. */
  readonly isNarrowText: boolean;
  finish(trailer: Trailer): ReplyBody;
}

export interface Encoder {
  readonly mediaType: string;
  encode(result: QueryResult, meter: RowMeter, exact?: boolean): PendingReply;
  batch(replies: readonly ReplyBody[], trailer: Trailer): ReplyBody;
}

const columnTexts = new WeakMap<readonly ResultColumn[], string>();

function describeColumns(columns: readonly ResultColumn[]): { name: string; type: string }[] {
  return columns.map(({ name, type }) => ({ name, type: type.kind === "NULL" ? "ANY" : typeName(type) }));
}

/** A cached plan gives the same columns every time. */
export function columnsJson(columns: readonly ResultColumn[]): string {
  let text = columnTexts.get(columns);
  if (text === undefined) {
    text = JSON.stringify(describeColumns(columns));
    columnTexts.set(columns, text);
  }
  return text;
}

export function rowJson(row: readonly Value[], meter: RowMeter, exact = false): string {
  meter.startRow(row, { isJson: true });
  const text = exact ? exactResultJson(row, meter) : resultJson(row, meter);
  meter.endRow(text.length + 1);
  return text;
}

/** Pieces are joined every so often, since a string for each row takes several times the room of its text. */
const ROWS_PER_PIECE = 1024;
const PIECE_LENGTH = 256 * 1024;
const WIDE_CHARACTER = /[^\0-\xff]/;

/** The pieces are concatenated rather than joined, which puts off copying them until the query's memory is free. */
function jsonRows(
  result: QueryResult,
  meter: RowMeter,
  separator: string,
  exact = false,
): { text: string; rowCount: number; isNarrowText: boolean } {
  let text = "";
  let isNarrowText = true;
  let rows: string[] = [];
  let rowCount = 0;
  let pieceStart = meter.bytes;
  const endPiece = (): void => {
    const piece = rows.join(separator);
    isNarrowText &&= !WIDE_CHARACTER.test(piece);
    text += text === "" ? piece : separator + piece;
    rows = [];
    pieceStart = meter.bytes;
  };
  for (let row = result.nextRow(); row !== null; row = result.nextRow()) {
    if (rows.length === ROWS_PER_PIECE || meter.bytes - pieceStart > PIECE_LENGTH) endPiece();
    rows.push(rowJson(row, meter, exact));
    rowCount++;
  }
  endPiece();
  return { text, rowCount, isNarrowText };
}

/** The trailer's members, and the brace that closes their object. */
function trailerJson(trailer: Trailer): string {
  return JSON.stringify(trailer).slice(1);
}

const json: Encoder = {
  mediaType: "application/json",
  encode(result, meter, exact) {
    const { text, rowCount, isNarrowText } = jsonRows(result, meter, ",", exact);
    return {
      rowCount,
      isNarrowText,
      finish: (trailer) => `{"columns":${columnsJson(result.columns)},"rows":[${text}],${trailerJson(trailer)}`,
    };
  },
  batch: (replies, trailer) => `{"results":[${replies.join(",")}],${trailerJson(trailer)}`,
};

export function ndjsonHead(columns: readonly ResultColumn[]): string {
  return `{"columns":${columnsJson(columns)}}\n`;
}

export function ndjsonTail({ stats, warnings, bookmark }: Trailer): string {
  return `${JSON.stringify({ stats, warnings, bookmark })}\n`;
}

const ndjson: Encoder = {
  mediaType: "application/x-ndjson",
  encode(result, meter, exact) {
    const { text, rowCount, isNarrowText } = jsonRows(result, meter, "\n", exact);
    return {
      rowCount,
      isNarrowText,
      finish: (trailer) => `${ndjsonHead(result.columns)}${text}${rowCount > 0 ? "\n" : ""}${ndjsonTail(trailer)}`,
    };
  },
  batch: json.batch,
};

const msgpack: Encoder = {
  mediaType: "application/msgpack",
  encode(result, meter, exact) {
    const writer = new MsgpackWriter();
    let rowCount = 0;
    for (let row = result.nextRow(); row !== null; row = result.nextRow(), rowCount++) {
      const start = writer.length;
      meter.startRow(row, { isJson: false });
      writeResultMsgpack(writer, row, meter, exact);
      meter.endRow(writer.length - start);
    }
    const rows = new PackedArray(rowCount, [writer.take()]);
    return {
      rowCount,
      isNarrowText: false,
      finish: (trailer) => packed({ columns: describeColumns(result.columns), rows, ...trailer }),
    };
  },
  batch: (replies, trailer) =>
    packed({ results: new PackedArray(replies.length, replies as Uint8Array[]), ...trailer }),
};

export const ENCODERS: Readonly<Record<ReplyFormat, Encoder>> = { json, ndjson, msgpack };

/** An array whose items are encoded already. */
class PackedArray {
  readonly length: number;
  readonly pieces: readonly Uint8Array[];

  constructor(length: number, pieces: readonly Uint8Array[]) {
    this.length = length;
    this.pieces = pieces;
  }
}

function packed(reply: object): Uint8Array {
  const writer = new MsgpackWriter();
  writePlain(writer, reply);
  return writer.take();
}

function writePlain(writer: MsgpackWriter, data: unknown): void {
  if (typeof data === "string") {
    writer.string(data);
  } else if (typeof data === "number") {
    writer.integer(data);
  } else if (data instanceof PackedArray) {
    writer.arrayHeader(data.length);
    for (const piece of data.pieces) writer.raw(piece);
  } else if (Array.isArray(data)) {
    writer.arrayHeader(data.length);
    for (const item of data) writePlain(writer, item);
  } else {
    const members = Object.entries(data as object).filter(([, value]) => value !== undefined);
    writer.mapHeader(members.length);
    for (const part of members.flat()) writePlain(writer, part);
  }
}
