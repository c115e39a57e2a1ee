import { type AsyncBuffer, parquetMetadataAsync, parquetScan, parquetSchema } from "hyparquet";
import {
  decompressBrotli,
  decompressGzip,
  decompressLz4,
  decompressLz4Raw,
  decompressZstd,
} from "hyparquet-compressors";
import { badRequest, GqlError } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";
import type { Value } from "../../values/value.ts";
import type { Batches, Source, SourceContext } from "../source.ts";
import { converterFor, RAW_PARSERS, withRawDecimals } from "./parquet-values.ts";
import { type PlacedValues, recordSource } from "./records.ts";

/** Snappy is left to hyparquet's own code, since the faster one is WebAssembly, which the console's policy forbids. */
const COMPRESSORS = {
  GZIP: decompressGzip,
  BROTLI: decompressBrotli,
  ZSTD: (input: Uint8Array): Uint8Array => decompressZstd(input),
  LZ4: decompressLz4,
  // The library refuses the empty page that a column of nulls has.
  LZ4_RAW: (input: Uint8Array, length: number): Uint8Array =>
    length === 0 ? new Uint8Array() : decompressLz4Raw(input, length),
};
const BATCH_ROWS = 4096;

/** Reads one row group at a time, and of it only the columns that are used. */
export async function openParquet(context: SourceContext): Promise<Source> {
  const bytes = await context.input.seekable();
  const file: AsyncBuffer = {
    byteLength: bytes.size,
    slice: (start, end = bytes.size) => bytes.slice(start, end).arrayBuffer(),
  };
  const metadata = await readable(() => parquetMetadataAsync(file));
  const columns = await readable(async () => parquetSchema(metadata).children);
  const names = columns.map(({ element }) => element.name);
  const converters = columns.map((column) => converterFor(column, context));
  const settings = {
    file,
    metadata: withRawDecimals(metadata),
    compressors: COMPRESSORS,
    parsers: RAW_PARSERS,
    utf8: false,
  };

  const valueAt = (position: number, raw: unknown, line: number): Value => {
    try {
      return converters[position](raw);
    } catch (error) {
      if (!(error instanceof GqlError)) throw error;
      throw badRequest(`In the column ${names[position]}: ${error.message}`, { line }, LEAVE_OUT);
    }
  };

  async function* records(wanted: readonly number[]): Batches<PlacedValues> {
    const scan = await readable(() => parquetScan(settings));
    for (const { rowStart, rowEnd } of scan.ranges) {
      const read = (position: number): Promise<ArrayLike<unknown>> =>
        scan.readColumn({ column: names[position], rowStart, rowEnd });
      const data = await readable(() => Promise.all(wanted.map(read)));
      for (let start = rowStart; start < rowEnd; start += BATCH_ROWS) {
        const batch: PlacedValues[] = [];
        for (let row = start; row < Math.min(start + BATCH_ROWS, rowEnd); row++) {
          const values: Value[] = [];
          for (const [at, position] of wanted.entries())
            values[position] = valueAt(position, data[at][row - rowStart], row + 1);
          batch.push({ values, line: row + 1 });
        }
        yield batch;
      }
    }
  }
  return recordSource({ description: "Parquet", place: "row", names, records }, context);
}

const LEAVE_OUT = "If one column is at fault, leave it out with properties=COLUMN,COLUMN.";

/** The library's errors are all about the file. */
async function readable<Result>(read: () => Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    const reason = excerpt((error as Error).message);
    throw badRequest(
      `The file cannot be read as Parquet: ${reason}`,
      undefined,
      /not supported/.test(reason) ? LEAVE_OUT : undefined,
    );
  }
}
