import nearley from "nearley";
import type { CompileBudget } from "../common/compile-budget.ts";
import type { Grammar, GrammarSymbol, Reduction } from "./grammar.ts";
import type { Token } from "./token.ts";

/** Where no rule could go on. `index` is the number of tokens if they ran out. */
export interface DeadEnd {
  readonly index: number;
}

interface Item {
  readonly rule: nearley.Rule;
  readonly dot: number;
  readonly wantedBy: readonly Item[];
}

/** The parts of nearley's parser that its types leave out. */
interface ChartParser extends nearley.Parser {
  readonly table: readonly { readonly states: readonly Item[]; readonly scannable: readonly Item[] }[];
}

/** A token that the grammar could take next, and the rules that it would begin or continue. */
export interface Expectation {
  readonly symbol: Exclude<GrammarSymbol, string>;
  readonly startsExpression: boolean;
}

const ITEM_STEPS = 3;
/** The part of an item that outlives its column, on average. */
const ITEM_BYTES = 64;

class NoRuleFits extends Error {}

/** Every complete parse of the tokens. The grammar is meant to allow at most one. */
export function parses(tokens: readonly Token[], grammar: Grammar, budget: CompileBudget): Reduction[] | DeadEnd {
  let bytes = 0;
  const { parser, taken } = feed(tokens, grammar, false, (items) => {
    budget.step(items * ITEM_STEPS);
    budget.carry(items * ITEM_BYTES);
    bytes += items * ITEM_BYTES;
  });
  budget.carry(-bytes);
  return taken === tokens.length && parser.results.length > 0 ? parser.results : { index: taken };
}

/** It takes no budget: the tokens have been parsed within one, and their error ends the request. */
export function expectationsAfter(tokens: readonly Token[], grammar: Grammar): Expectation[] {
  const { parser } = feed(tokens, grammar, true, () => {});
  return parser.table[tokens.length].scannable.map((item) => ({
    symbol: item.rule.symbols[item.dot],
    startsExpression: startsExpression(item, new Set()),
  }));
}

function feed(
  tokens: readonly Token[],
  grammar: Grammar,
  expectsMore: boolean,
  onColumn: (items: number) => void,
): { parser: ChartParser; taken: number } {
  const predictionsAt = (index: number): Record<string, nearley.Rule[]> =>
    expectsMore && index === tokens.length ? grammar.allRules : grammar.rulesBefore(tokens[index]);
  const view = Object.assign(Object.create(nearley.Grammar.prototype), {
    start: grammar.start,
    byName: predictionsAt(0),
  });
  let given = 0;
  const lexer = {
    // The parser predicts right after it takes a token, so this is the moment to tell it what comes next.
    next(): Token | undefined {
      onColumn(parser.table[given].states.length);
      if (given === tokens.length) return undefined;
      view.byName = predictionsAt(given + 1);
      return tokens[given++];
    },
    reset(): void {},
    save: (): object => ({}),
    formatError: (): string => "",
  };
  const parser: ChartParser = new nearley.Parser(view, { lexer }) as ChartParser;
  // Nearley's own message traces every expected token, which can take seconds.
  Object.assign(parser, {
    reportError(): never {
      throw new NoRuleFits();
    },
    reportLexerError(error: unknown): never {
      throw error;
    },
  });
  try {
    parser.feed("");
  } catch (error) {
    if (!(error instanceof NoRuleFits)) throw error;
    return { parser, taken: given - 1 };
  }
  return { parser, taken: given };
}

function startsExpression(item: Item, seen: Set<Item>): boolean {
  if (item.dot > 0 || seen.has(item)) return false;
  seen.add(item);
  const isOperand = ["primary", "unary", "negation"].includes(item.rule.name);
  return isOperand || item.wantedBy.some((parent) => startsExpression(parent, seen));
}
