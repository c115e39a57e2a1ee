import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { DIALECTS } from "../../src/common/dialect.ts";
import { GqlError } from "../../src/common/errors.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { existsIn } from "../../src/functions/declare.ts";
import { FAMILIES } from "../../src/functions/families.ts";
import { resolveAggregate, resolveScalar } from "../../src/functions/index.ts";
import { caster } from "../../src/values/cast.ts";
import { canCoerce } from "../../src/values/coercion.ts";
import { ANY, BOOL, typeName } from "../../src/values/type.ts";
import { kindOf, typeOf } from "../../src/values/type-of.ts";
import { EdgeRef, JsonValue, NodeRef, PathValue, StructValue, Timestamp } from "../../src/values/value.ts";
import { exactJson, fromExact, parseJsonText } from "../../src/values/wire/index.ts";

/** Calls for each overload. `CALLS=3000` makes a thorough run. */
const CALLS = Number(process.env.CALLS ?? 40);
const LIMITS = { ...DEFAULT_LIMITS, steps: 200_000, valueBytes: 50_000 };

const read = (text) => fromExact(parseJsonText(text, DEFAULT_LIMITS));
const tagged = (tag, texts) => texts.map((text) => read(`{"$${tag}": ${JSON.stringify(text)}}`));

const TEXTS = [
  "",
  " ",
  "a",
  "a😀b😀",
  "\\",
  "\0",
  "ß",
  "a,b",
  "(",
  "(a)|b*",
  "\\1",
  "%",
  "_%",
  "1",
  "-1e400",
  "x".repeat(3000),
];
const FORMATS = [
  "%F %T %Ez",
  "%😀",
  "%E*S%s",
  "%j%U",
  "%s",
  "%T",
  "%*.*f",
  "%'#+10x",
  "%.0e",
  "S9,990.99",
  "FMRN",
  "XX",
  "9EEEE",
];
const WORDS = ["YYYY-MM-DD", "HH:MI AM", "HEX", "UTC", "+14", "Asia/Kabul", "round", "lax", "PAD", "ROUND_HALF_EVEN"];
const PATHS = [
  "$",
  "$.a",
  "$[0]",
  "$.a[3].b",
  "$[99999999999999999999999]",
  "lax $.a[0]",
  "[1, {}]",
  "2024-02-29",
  "P1Y",
];

const EXTREMES = [
  ...[
    null,
    true,
    false,
    0,
    1,
    -1,
    2,
    3,
    13,
    64,
    -400,
    0xd800,
    2 ** 31,
    2 ** 53 - 1,
    1 - 2 ** 53,
    2n ** 63n - 1n,
    -(2n ** 63n),
  ],
  ...tagged("float64", ["0", "-0", "1", "-0.5", "0.999", "2.5", "5e-324", "1.7e308", "-1.7e308", "NaN", "inf", "-inf"]),
  ...tagged("numeric", [
    "0",
    "1",
    "-1",
    "1e-9",
    "-2.5",
    "1.000000001",
    `${"9".repeat(29)}.999999999`,
    `-${"9".repeat(29)}`,
  ]),
  ...[TEXTS, FORMATS, WORDS, PATHS].flat(),
  ...tagged("bytes", ["", "AA==", "/w==", "YWJj", "KA==", "JQ=="]),
  ...tagged("date", ["0001-01-01", "1970-01-01", "2024-02-29", "9999-12-31"]),
  ...tagged("time", ["00:00:00", "23:59:59.999999"]),
  ...["datetime", "timestamp"].flatMap((tag) =>
    tagged(tag, ["0001-01-01", "2024-03-10 02:30:00", "9999-12-31 23:59:59.999999"]),
  ),
  ...tagged("interval", ["PT0S", "P1M", "P-1D", "PT0.000001S", "P10000Y3660000DT87840000H", "P-10000Y"]),
  ...["null", "1.5", "18446744073709551615", "1e300", '"NaN"', "[]", "[1, [null]]", '{"a": [{"b": 1}]}'].map((json) =>
    read(`{"$json": ${json}}`),
  ),
  ...["[]", "[null]", "[1, 2, 2]", '["a", null]', "[1.5, 1e308]", "[[1], []]", '[1, "a"]', '[{"d": 1, "m": 2}]'].map(
    read,
  ),
  ...["{}", '{"year": 2024}', '{"year": 9223372036854775807}', '{"hour": 1.5}', '{"days": -9223372036854775808}'].map(
    read,
  ),
  ...[new NodeRef(0), new EdgeRef(0), new PathValue([0], []), new PathValue([0, 0], [0])],
];

const elements = {
  externalId: () => "id",
  labels: () => [],
  properties: () => [],
  edgeSource: () => 0,
  edgeTarget: () => 0,
};

/** Values that suit a parameter, and now and then any other. */
function argumentFor({ type, kinds, parts, lambda }) {
  if (lambda) return fc.constant({ kind: "lambda", parameterCount: lambda.least, bind: () => BOOL });
  if (parts) return fc.constantFrom(...parts).map((value) => described(value, "literal"));
  const suits = (value) => kinds?.includes(kindOf(value)) ?? canCoerce(typeOf(value), type, "expression", "iso");
  const values = fc.oneof(
    { arbitrary: fc.constantFrom(...EXTREMES.filter(suits)), weight: 15 },
    fc.constantFrom(...EXTREMES),
  );
  return fc.tuple(values, fc.constantFrom("literal", "expression", "open")).map((pair) => described(...pair));
}

function described(value, how) {
  if (how === "literal") return { kind: "value", type: typeOf(value), origin: "literal", constant: value, value };
  return { kind: "value", type: how === "open" ? ANY : typeOf(value), origin: "expression", value };
}

function callsOf({ parameters }) {
  const written = parameters.flatMap((item) => (item.group ? [...item.group, ...item.group] : [item]));
  const args = fc.tuple(...written.map((item) => argumentFor(item.kind ? { type: item } : item)));
  const least = parameters.filter((item) => !item.isOptional && !item.group).length;
  return fc.tuple(args, fc.integer({ min: least, max: written.length })).map(([all, count]) => all.slice(0, count));
}

function call(kind, name, args, context) {
  const callee = (kind === "scalar" ? resolveScalar : resolveAggregate)(name, args, context.dialect);
  const values = args.map((arg, i) =>
    arg.kind === "lambda" ? true : caster(arg.type, callee.argumentTypes[i], "cast", context)(arg.value),
  );
  if (kind === "scalar")
    return [
      callee.type,
      callee.compile(
        values.map((value) => () => value),
        context,
      )(),
    ];
  const accumulator = callee.accumulator(context);
  for (let row = 0; row < 3 && !(values[0] === null && callee.ignoresNulls); row++)
    accumulator.add(values[0] ?? null, values.slice(1));
  return [callee.type, accumulator.result()];
}

/** A well-formed value of the declared type reads back as itself, and passes for that type with no conversion. */
function checkResult(type, value, context) {
  if ([value].flat().some((item) => /NODE|EDGE|PATH/.test(typeName(typeOf(item))))) return;
  expect(read(exactJson(value))).toEqual(value);
  if (value instanceof JsonValue || value instanceof StructValue) return;
  expect(caster(ANY, type, "coerce", context)(value)).toEqual(value);
}

const overloads = FAMILIES.flatMap((family) => family.functions).flatMap(({ kind, names, overloads }) =>
  overloads.map((form) => ({ kind, name: names[0], form })),
);

test("every function answers extreme arguments with a sound value of its type, or with an error of ours", () => {
  const faults = new Map();
  const answered = new Set();
  for (const [seed, { kind, name, form }] of overloads.entries()) {
    const dialects = DIALECTS.filter((dialect) => existsIn(form, dialect));
    for (const [i, args] of fc.sample(callsOf(form), { seed, numRuns: CALLS }).entries()) {
      const budget = new Budget(LIMITS);
      const dialect = dialects[i % dialects.length];
      const context = { dialect, timeZone: "America/New_York", now: new Timestamp(0n), budget, elements };
      let result = null;
      try {
        result = call(kind, name, args, context);
        answered.add(name);
        checkResult(...result, context);
      } catch (error) {
        const isOurs = result === null && error instanceof GqlError && error.message.isWellFormed();
        if (!isOurs) faults.set(name, [String(error).slice(0, 200), ...args.map((arg) => arg.value)]);
      }
      budget.close();
    }
  }
  expect(faults).toEqual(new Map());
  expect(answered.size / new Set(overloads.map(({ name }) => name)).size).toBeGreaterThan(0.95);
}, 600_000);
