import {
  type AsyncBuffer,
  type FileMetaData,
  parquetMetadataAsync,
  parquetReadObjects,
  parquetSchema,
} from "hyparquet";
import {
  decompressBrotli,
  decompressGzip,
  decompressLz4,
  decompressLz4Raw,
  decompressZstd,
} from "hyparquet-compressors";
import { badRequest, GqlError } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";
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
  const metadata: FileMetaData = await readable(() => parquetMetadataAsync(file));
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

  async function* records(wanted: readonly number[]): Batches<PlacedValues> {
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rowEnd = rowStart + Number(group.num_rows);
      const range = {
        rowStart,
        rowEnd,
        columns: (wanted.length > 0 ? wanted : [0]).map((position) => names[position]),
      };
      const rows = await readable(() => parquetReadObjects({ ...settings, ...range }));
      for (let start = 0; start < rows.length; start += BATCH_ROWS) {
        yield rows.slice(start, start + BATCH_ROWS).map((row, index) => {
          const line = rowStart + start + index + 1;
          const values: PlacedValues["values"][number][] = [];
          for (const position of wanted) {
            try {
              values[position] = converters[position](row[names[position]]);
            } catch (error) {
              if (!(error instanceof GqlError)) throw error;
              throw badRequest(`In the column ${names[position]}: ${error.message}`, { line }, LEAVE_OUT);
            }
          }
          return { values, line };
        });
      }
      rowStart = rowEnd;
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
