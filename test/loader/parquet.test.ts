import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { convert, edge } from "./convert.ts";

function parquet(element, data, more = {}) {
  const schema = [
    { name: "root", num_children: 1 },
    { name: "v", repetition_type: "OPTIONAL", ...element },
  ];
  return parquetWriteBuffer({ columnData: [{ name: "v", data }], schema, ...more });
}

const timestamp = (unit, isAdjustedToUTC) => ({
  type: "INT64",
  logical_type: { type: "TIMESTAMP", unit, isAdjustedToUTC },
});
const decimal = (precision, scale) => ({
  type: "FIXED_LEN_BYTE_ARRAY",
  type_length: 16,
  converted_type: "DECIMAL",
  precision,
  scale,
});

test.each([
  [{ type: "INT64" }, 9007199254740993n, { $int64: "9007199254740993" }],
  [{ type: "DOUBLE" }, 2, { $float64: 2 }],
  [{ type: "BOOLEAN" }, false, false],
  [{ type: "BYTE_ARRAY", converted_type: "UTF8" }, "007 é", "007 é"],
  [{ type: "BYTE_ARRAY" }, Uint8Array.of(255), { $bytes: "/w==" }],
  [{ type: "BYTE_ARRAY", converted_type: "JSON" }, { a: 1 }, { $json: { a: 1 } }],
  [{ type: "INT32", converted_type: "DATE" }, 1, { $date: "1970-01-02" }],
  [{ type: "INT32", converted_type: "TIME_MILLIS" }, 1500, { $time: "00:00:01.5" }],
  [timestamp("MICROS", true), 1_000_001n, { $timestamp: "1970-01-01T00:00:01.000001Z" }],
  [timestamp("MILLIS", false), -1n, { $datetime: "1969-12-31T23:59:59.999" }],
  [decimal(20, 2), -1234567890123456789n, { $numeric: "-12345678901234567.89" }],
])("a column of %j keeps its type and every digit", async (element, stored, value) => {
  const { elements, warnings } = await convert(parquet(element, [stored, null]));
  expect([elements.map(({ properties }) => properties.v), warnings]).toEqual([[value, undefined], []]);
});

test.each([
  [timestamp("NANOS", true), 1999n, { $timestamp: "1970-01-01T00:00:00.000001Z" }, /cut to microseconds/],
  [decimal(38, 12), -5n, "-0.000000000005", /types=v:NUMERIC/],
])("a column of %j does not fit, and is warned of", async (element, stored, value, warning) => {
  expect(await convert(parquet(element, [stored]))).toMatchObject({
    elements: [{ properties: { v: value } }],
    warnings: [expect.stringMatching(warning)],
  });
});

test("lists and structs keep their items' types", async () => {
  const schema = [
    { name: "root", num_children: 1 },
    { name: "v", repetition_type: "OPTIONAL", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    { name: "element", repetition_type: "OPTIONAL", num_children: 1 },
    { name: "x", repetition_type: "OPTIONAL", type: "DOUBLE" },
  ];
  const file = parquetWriteBuffer({ columnData: [{ name: "v", data: [[{ x: 1 }, null], []] }], schema });
  expect((await convert(file)).elements.map(({ properties }) => properties.v)).toEqual([
    [{ x: { $float64: 1 } }, null],
    [],
  ]);
});

test("every row group is read, of a gzipped file too", async () => {
  const columnData = [
    { name: "source", data: [1, 2, 3], type: "INT32" },
    { name: "target", data: [2, 3, 1], type: "DOUBLE" },
  ];
  const file = parquetWriteBuffer({ columnData, rowGroupSize: 2 });
  const edges = [edge("1", "2", ["File"]), edge("2", "3", ["File"]), edge("3", "1", ["File"])];
  for (const content of [file, gzipSync(file)]) expect((await convert(content)).elements).toEqual(edges);
});

test.each([
  [parquet({ type: "INT32" }, [1]).slice(0, -9), /cannot be read as Parquet/],
  [parquet({ type: "INT32", converted_type: "DATE" }, [0, 99_999_999]), /In the column v: .*DATE/],
])("refusal %#", async (content, message) => {
  await expect(convert(content)).rejects.toMatchObject({
    code: "bad_request",
    message: expect.stringMatching(message),
  });
});
