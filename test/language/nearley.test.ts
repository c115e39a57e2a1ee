import nearley from "nearley";
import { expect, test } from "vitest";
import compiled from "../../src/language/generated/grammar.js";

// One test for each of the internals that src/language/README.md lists. The grammar is: pair → "a" item, item → "b".

const token = (text: string) => ({ text, value: text });
const item = new nearley.Rule("item", [{ literal: "b" }]);
const pair = new nearley.Rule("pair", [{ literal: "a" }, "item"]);

/** A parser over a grammar that is only a `start` and a `byName`. `onNext` runs as each token is handed over. */
function parserOf(texts: string[], byName, onNext = (_grammar) => {}) {
  const grammar = Object.assign(Object.create(nearley.Grammar.prototype), { start: "pair", byName });
  const tokens = texts.map(token);
  const next = () => {
    onNext(grammar);
    return tokens.shift();
  };
  return new nearley.Parser(grammar, { lexer: { next, reset() {}, save: () => ({}), formatError: () => "" } });
}

test("the parser reads `byName` afresh after each token, and matches a literal against a token's `text`", () => {
  const supplyLate = (grammar) => {
    grammar.byName = { item: [item] };
  };
  expect(parserOf(["a", "b"], { pair: [pair] }, supplyLate).feed("").results).toEqual([[token("a"), [token("b")]]]);
});

test("`table` has a column for each token, whose `scannable` items know their rule, their dot and who wants them", () => {
  const { table } = parserOf(["a"], { pair: [pair], item: [item] }).feed("");
  expect(table[1].states).toHaveLength(2);
  expect(table[1].scannable).toMatchObject([{ rule: item, dot: 0, wantedBy: [{ rule: pair, dot: 1 }] }]);
});

test("a dead end calls `reportError` before the next token is asked for", () => {
  let asked = 0;
  const parser = parserOf(["a", "a", "b"], { pair: [pair], item: [item] }, () => asked++);
  parser.reportError = () => {
    throw new RangeError();
  };
  expect(() => parser.feed("")).toThrow(RangeError);
  expect(asked).toBe(2);
});

test("an error of the lexer goes to `reportLexerError`", () => {
  const fault = new RangeError();
  const parser = parserOf([], { pair: [pair] }, () => {
    throw fault;
  });
  parser.reportLexerError = (error) => {
    throw error;
  };
  expect(() => parser.feed("")).toThrow(fault);
});

test("the compiler gives every `{% id %}` one function, and writes `:*` as a left-recursive `$ebnf$` rule", () => {
  const [first] = compiled.ParserRules;
  const passingOn = compiled.ParserRules.filter(({ postprocess }) => postprocess === first.postprocess);
  expect(first.postprocess(["only"])).toBe("only");
  expect(passingOn.map(({ name }) => name)).toContain("expression");
  const repetitions = compiled.ParserRules.filter(
    ({ name, symbols }) => name.includes("$ebnf$") && symbols[0] === name,
  );
  expect(repetitions.length).toBeGreaterThan(10);
  for (const { symbols, postprocess } of repetitions) {
    expect([symbols.length, postprocess([["x"], "y"])]).toEqual([2, ["x", "y"]]);
  }
});
