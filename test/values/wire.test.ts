import fc from "fast-check";
import { Unpackr } from "msgpackr";
import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { jsonText } from "../../src/values/json/text.ts";
import { float64, PathValue } from "../../src/values/value.ts";
import {
  exactJson,
  fromExact,
  fromExactJson,
  parseJsonText,
  resultJson,
  resultMsgpack,
} from "../../src/values/wire/index.ts";
import { jsons, SEEDED, storableValues, struct } from "./arbitraries.ts";

const read = (text) => fromExact(parseJsonText(text, DEFAULT_LIMITS));
const unpack = (bytes) => new Unpackr({ useRecords: false }).unpack(bytes);

const elements = {
  externalId: (kind, id) => `${kind}${id}`,
  labels: () => ["L"],
  properties: (kind) => (kind === "node" ? [["n", 1.5]] : []),
  edgeSource: () => 2,
  edgeTarget: () => 1,
};

describe("the exact form", () => {
  test("reads back every value", () => {
    const roundTrip = (value) => {
      expect(read(exactJson(value))).toEqual(value);
      expect(exactJson(read(exactJson(value)))).toBe(exactJson(value));
    };
    fc.assert(fc.property(storableValues, roundTrip), SEEDED);
  });

  test("survives JSON.parse, JSON values apart", () => {
    const roundTrip = (value) => {
      fc.pre(!exactJson(value).includes("$json"));
      expect(fromExactJson(JSON.parse(exactJson(value)), DEFAULT_LIMITS)).toEqual(value);
    };
    fc.assert(fc.property(storableValues, roundTrip), SEEDED);
  });

  test.each([
    ["9007199254740993", 9007199254740993n],
    ["9223372036854775808", float64(2 ** 63)],
    ["[3.0, 3e2, 3, -0]", [float64(3), float64(300), 3, 0]],
    ['{"$float64": 300}', float64(300)],
    ['{"$int64": 7}', 7],
    [
      '{"b": 1, "2": 2}',
      struct([
        ["b", 1],
        ["2", 2],
      ]),
    ],
    [
      '{"b": 1, "\\u0032": 2}',
      struct([
        ["b", 1],
        ["2", 2],
      ]),
    ],
  ])("reads %s", (text, value) => {
    expect(read(text)).toEqual(value);
  });

  test.each([
    ['{"$int64": "9223372036854775808"}', "out of range"],
    ['{"$int64": 1.5}', "Invalid INT64"],
    ['{"$date": "2021-02-29"}', "Invalid DATE"],
    ['{"$date": 20210228}', "$date takes a string"],
    ['{"$dat": "2021-02-28"}', "Unknown type tag"],
    ['{"$timestamp": "2021-02-28T00:00:00.1234567Z"}', "Invalid TIMESTAMP"],
    ['{"$bytes": "a*"}', "base64"],
    ['{"$numeric": "1e29"}', "overflow"],
    ['{"$struct": [["a"]]}', "pair"],
    ['"\\ud800"', "surrogate"],
    ['{"\\udc00": 1}', "surrogate"],
    ["1e999", "out of range"],
    ["[1,]", 'expected a value but found "]" at character 4'],
    ['{"a": 1} x', "expected the end of the text"],
    ["", "expected a value but found the end of the text"],
  ])("refuses %s", (text, phrase) => {
    expect(() => read(text)).toThrow(
      expect.objectContaining({ code: "bad_request", message: expect.stringContaining(phrase) }),
    );
  });

  test("stops at the nesting limit", () => {
    const nest = (depth) => "[".repeat(depth) + "]".repeat(depth);
    expect(exactJson(read(nest(DEFAULT_LIMITS.nesting)))).toBe(nest(DEFAULT_LIMITS.nesting));
    for (const depth of [DEFAULT_LIMITS.nesting + 1, 100_000]) {
      expect(() => read(nest(depth))).toThrow(expect.objectContaining({ limit: "nesting" }));
    }
  });
});

describe("JSON text", () => {
  test("reads back every document", () => {
    const roundTrip = (json) => void expect(parseJsonText(jsonText(json), DEFAULT_LIMITS)).toEqual(json);
    fc.assert(fc.property(jsons, roundTrip), SEEDED);
  });

  test("is refused exactly when JSON.parse refuses it", () => {
    const pieces = fc.constantFrom(...'[]{},:" \n\\-.0', "1", "e1", '"a"', "null", "1.0", "\u00a0");
    const accepts = (parse) => {
      try {
        parse();
        return true;
      } catch {
        return false;
      }
    };
    const agrees = (text) => accepts(() => JSON.parse(text)) === accepts(() => parseJsonText(text, DEFAULT_LIMITS));
    const texts = fc.string({ unit: pieces, maxLength: 4 }).map((text) => `[1.0,${text}]`);
    fc.assert(fc.property(texts, agrees), { ...SEEDED, numRuns: 5000 });
  });
});

describe("results", () => {
  test.each([
    ['{"$int64":"9007199254740992"}', '"9007199254740992"'],
    ['[{"$float64":"NaN"},{"$float64":"-Infinity"},{"$float64":2}]', '["NaN","-Infinity",2]'],
    ['{"$numeric":"-0.250"}', '"-0.25"'],
    ['{"$timestamp":"2020-01-10 06:22:20.120-08"}', '"2020-01-10T14:22:20.12Z"'],
    ['{"$interval":"-1-2 3 -720:0:0.5"}', '"P-1Y-2M3DT-720H-0.5S"'],
    ['{"$struct":[["",1],["a",2],["a",3],["_1",4]]}', '{"__1":1,"a":2,"_3":3,"_1":4}'],
  ])("show %s as %s", (exact, result) => {
    expect(resultJson(read(exact), elements)).toBe(result);
  });

  test("give a path one shape in JSON and msgpack", () => {
    const node = (id) => ({ kind: "node", id, labels: ["L"], properties: { n: 1.5 } });
    const edge = { kind: "edge", id: "edge7", labels: ["L"], source: "node2", target: "node1", properties: {} };
    const expected = { kind: "path", elements: [node("node1"), edge, node("node2")] };
    const path = new PathValue([1, 2], [7]);
    expect(JSON.parse(resultJson(path, elements))).toEqual(expected);
    expect(unpack(resultMsgpack(path, elements))).toEqual(expected);
  });

  test("keep INT64 apart from FLOAT64 in msgpack", () => {
    const firstByte = (value) => resultMsgpack(value, elements)[0];
    expect([1, float64(1), 2 ** 40].map(firstByte)).toEqual([0x01, 0xcb, 0xd3]);
    const integers = [0, 127, 128, -32, -33, 32_767, 32_768, -32_768, 2 ** 31 - 1, -(2 ** 31), 2n ** 31n, -(2n ** 63n)];
    expect(unpack(resultMsgpack(integers, elements))).toEqual(integers);
    expect(unpack(resultMsgpack(read('{"$date":"2020-01-10"}'), elements))).toEqual({ $date: "2020-01-10" });
  });

  test.each([0, 15, 16, 31, 32, 255, 256, 65_535, 65_536])("hold %i items in msgpack", (length) => {
    const [text, bytes, list] = unpack(
      resultMsgpack(["x".repeat(length), new Uint8Array(length), new Array(length).fill(true)], elements),
    );
    expect([text.length, bytes.length, list.length]).toEqual([length, length, length]);
  });
});
