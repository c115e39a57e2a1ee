import fc from "fast-check";
import { int64 } from "../../src/values/numbers.ts";
import {
  DateTimeValue,
  DateValue,
  EdgeRef,
  EnumValue,
  float64,
  Interval,
  JsonValue,
  NodeRef,
  Numeric,
  PathValue,
  ProtoValue,
  StructValue,
  Timestamp,
  TimeValue,
} from "../../src/values/value.ts";

export const SEEDED = { seed: 20_260_101, numRuns: 1000 };

const AWKWARD_NAMES = ["", "a", "b", "__proto__", "$date", "$struct", "7", "0", "\0", "\ufeffx"];
const names = fc.oneof(fc.constantFrom(...AWKWARD_NAMES), fc.string({ unit: "binary", maxLength: 4 }));
const integers = fc.oneof(fc.integer(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(int64));
const micros = fc.bigInt(-62_135_596_800_000_000n, 253_402_300_799_999_999n);

export const jsons = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.constant(null), fc.boolean(), names, integers),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(float64),
    fc.array(tie("json"), { maxLength: 3 }),
    fc.array(fc.tuple(names, tie("json")), { maxLength: 3 }).map((members) => new Map(members)),
  ),
})).json;

export const textualValues = fc.oneof(
  fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n).map((billionths) => new Numeric(billionths)),
  fc.integer({ min: -719_162, max: 2_932_896 }).map((days) => new DateValue(days)),
  fc.integer({ min: 0, max: 86_399_999_999 }).map((time) => new TimeValue(time)),
  micros.map((civil) => new DateTimeValue(civil)),
  micros.map((instant) => new Timestamp(instant)),
  fc
    .tuple(fc.integer({ min: -120_000, max: 120_000 }), fc.integer({ min: -3_660_000, max: 3_660_000 }), micros)
    .map((fields) => new Interval(...fields)),
  integers,
  fc.double().map(float64),
);

function nested(leaves, fieldNames) {
  return fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      { arbitrary: leaves, weight: 4 },
      fc.array(tie("value"), { maxLength: 3 }),
      fc.array(fc.tuple(fieldNames, tie("value")), { maxLength: 3 }).map(struct),
    ),
  })).value;
}

export function struct(fields) {
  return new StructValue(
    fields.map(([name]) => name),
    fields.map(([, value]) => value),
  );
}

/** Values of every type that can be stored, over their whole ranges. */
export const storableValues = nested(
  fc.oneof(
    { arbitrary: textualValues, weight: 6 },
    fc.oneof(fc.constant(null), fc.boolean(), names, fc.uint8Array()),
    jsons.map((json) => new JsonValue(json)),
    names.map((text) => new ProtoValue("a.Message", new Map([["items", [text, 1.5, new Map()]]]))),
    // The exact form gives an enum's name or its number, and only its graph knows the other.
    fc.oneof(
      fc.constant(new EnumValue("a.Enum", 0, "ZERO")),
      fc.integer().map((n) => new EnumValue("a.Open", n, null)),
    ),
  ),
  names,
);

const decimal = (billionths) => new Numeric(billionths);

/** Values that are equal across types, or all but equal. Random values would almost never collide. */
export const CLOSE_VALUES = [
  ...[null, true, false, Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY],
  ...[0, float64(0), float64(-0), decimal(0n), 1, float64(1), decimal(10n ** 9n), -1, 2 ** 26, 2 ** 26 - 1],
  ...[0.1, decimal(10n ** 8n), 0.1 + 2 ** -56, -0.1, decimal(-(10n ** 8n)), 1e-9, decimal(1n), 1e-10],
  ...[1e9 + 0.5, decimal(10n ** 18n + 500_000_000n), decimal(10n ** 18n + 500_000_001n)],
  ...[2n ** 53n, 2n ** 53n + 1n, float64(2 ** 53), decimal((2n ** 53n + 1n) * 10n ** 9n)],
  ...[decimal(2n ** 53n * 10n ** 9n + 1n), float64(2 ** 70), decimal(2n ** 70n * 10n ** 9n)],
  ...["", "1", "1;", "\0", "\0[]", '\0"1:\0', "a", "\uffff", "😀", new Uint8Array([97]), new Uint8Array()],
  ...[new DateValue(1), new DateTimeValue(86_400_000_000n), new Timestamp(86_400_000_000n), new TimeValue(1)],
  ...[new Interval(1, 0, 0n), new Interval(0, 30, 0n), new Interval(0, 29, 86_400_000_000n), new Interval(0, 0, 1n)],
  ...[null, 1, float64(1), "1", [1], [], new Map()].map((json) => new JsonValue(json)),
  ...["ab", "ba"].map((keys) => new JsonValue(new Map([...keys].map((key) => [key, key])))),
  ...[new ProtoValue("a", new Map()), new ProtoValue("b", new Map()), new ProtoValue("a", new Map([["x", 1]]))],
  ...[new EnumValue("a", 1, "ONE"), new EnumValue("b", 1, "ONE"), new EnumValue("a", 2, null)],
  ...[new NodeRef(1), new NodeRef(2), new EdgeRef(1), new PathValue([1], []), new PathValue([1, 2], [1])],
  ...[[], [[]], [null], [1], [float64(1)], [1, 1], [[1], 1], [[1, 1]], struct([]), struct([["a", 1]])],
];

export const closeValues = nested(fc.constantFrom(...CLOSE_VALUES), fc.constantFrom("a", "b"));
