import { expect, test } from "vitest";
import { isElement, valueText } from "../../src/display/values.ts";

const ada = { kind: "node", id: "a", labels: ["Person", "Big Boss"], properties: { name: "Ada", "last seen": 3 } };
const bare = { kind: "node", id: "b", labels: [], properties: {} };
const knows = { kind: "edge", id: "e", labels: ["Knows"], source: "b", target: "c", properties: {} };

test.each([
  [null, "NULL"],
  ["NULL", "'NULL'"],
  ["it's\n\\", "'it\\'s\\n\\\\'"],
  [ada, "(:Person:`Big Boss` {name: 'Ada', `last seen`: 3})"],
  [{ ...bare, properties: { on: true } }, "({on: true})"],
  [{ who: [bare, null] }, "{who: [(), NULL]}"],
  [{ kind: "path", elements: [bare, knows, { ...bare, id: "c" }, knows, bare] }, "()-[:Knows]->()<-[:Knows]-()"],
])("%j reads as %s", (value, text) => {
  expect(valueText(value)).toBe(text);
});

test("a long list is cut at any depth, and says its length", () => {
  const vector = Array.from({ length: 768 }, (_, index) => index);
  expect(valueText({ ...bare, properties: { vector } }, 2)).toBe("({vector: [0, 1, … 768 items]})");
  expect(valueText([1, 2], 2)).toBe("[1, 2]");
});

test("JSON that only resembles an element is not one", () => {
  const lookalikes = [
    { ...bare, labels: [1] },
    { ...bare, properties: [] },
    { ...knows, source: undefined },
  ];
  expect(lookalikes.filter(isElement)).toEqual([]);
  expect(valueText({ kind: "path", elements: [1] })).toBe("{kind: 'path', elements: [1]}");
});
