import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { recordOf } from "../../src/transfer/ndjson-reader.ts";
import { PlainLineReader } from "../../src/transfer/plain-line-reader.ts";
import { parseJsonText } from "../../src/values/wire/index.ts";

const tokens = (text: string) => fc.constantFrom(...text.split("|"));
const usually = (usual, odd) => fc.oneof({ weight: 24, arbitrary: usual }, { weight: 1, arbitrary: odd });
const space = usually(tokens("||| |  "), tokens("\t|\r|\u00a0|,"));
const listOf = (item, open: string, close: string) =>
  fc
    .tuple(fc.array(fc.tuple(space, item, space), { maxLength: 3 }))
    .map(([items]) => open + items.map((parts) => parts.join("")).join(",") + close);

const text = usually(
  tokens('""|"a"|"a long text, with: [brackets] and é😀"'),
  tokens('"a\\"b"|"\\u0041"|"\ud800"|"a|1|null'),
);
const scalar = usually(
  fc.oneof(
    text,
    tokens(
      "0|7|-7|-0|-0.0|1.0|1.5|1e3|1E-2|120|999999999999999|9007199254740991|1e300|0.1234567890123456789|true|false|null",
    ),
  ),
  tokens('01|1.|.5|+1|-|1e|1e999|9007199254740993|truer|nul|{"$date":"2020-01-02"}|{}|[[1]]|'),
);
const property = fc
  .tuple(
    usually(tokens('"a"|"b"|"ab"|"7"|"__proto__"|"c"|"d"'), tokens('"_id"|""|a')),
    space,
    fc.oneof(scalar, scalar, listOf(scalar, "[", "]")),
  )
  .map(([name, gap, value]) => `${name}${gap}:${gap}${value}`);
const field = (name: string, value) => value.map((content) => `"${name}":${content}`);
const optional = [
  field("id", text),
  field("labels", listOf(text, "[", "]")),
  field("properties", listOf(property, "{", "}")),
];
const line = fc
  .oneof(
    fc.tuple(fc.constant('"kind":"node"'), ...optional),
    fc.tuple(fc.constant('"kind": "edge"'), field("source", text), field("target", text), ...optional),
  )
  .chain((fields) =>
    fc.tuple(
      fc.shuffledSubarray(fields, { minLength: fields.length - 1 }),
      usually(fc.constant(""), tokens(',"id":"again"|,"source":"s"|,"other":"x"|,')),
      space,
    ),
  )
  .map(([fields, extra, end]) => `{${fields.join(",")}${extra}}${end}`);

test("the reader of plain lines gives what the general reader does, or nothing", () => {
  const reader = new PlainLineReader();
  const lines = fc.sample(line, { seed: 1, numRuns: 4000 });
  const plain = lines.filter((each) => {
    const record = reader.read(each);
    if (record !== null) expect(record, each).toEqual(recordOf(parseJsonText(each, DEFAULT_LIMITS)));
    return record !== null;
  });
  expect(plain.length / lines.length).toBeGreaterThan(0.2);
});
