import nearley from "nearley";
import type { Place } from "../common/errors.ts";
import compiled from "./generated/grammar.js";
import type { Terminal } from "./terminals.ts";
import type { Token } from "./token.ts";

/** A rule's name, a quoted literal, or a class of tokens. */
export type GrammarSymbol = string | { readonly literal: string } | Terminal;

export type Builder = (values: unknown[], place: Place, text: () => string) => unknown;

export interface CompiledRule {
  readonly name: string;
  readonly symbols: readonly GrammarSymbol[];
  readonly postprocess?: Builder;
}

export interface CompiledGrammar {
  readonly ParserRules: readonly CompiledRule[];
  readonly ParserStart: string;
}

/** A rule that matched. An Earley parser completes many that lead nowhere, so building waits until the parse is over. */
export class Reduction {
  readonly build: Builder | undefined;
  readonly children: readonly (Reduction | Token)[];

  constructor(build: Builder | undefined, children: readonly (Reduction | Token)[]) {
    this.build = build;
    this.children = children;
  }
}

type RulesByName = Record<string, nearley.Rule[]>;

export function matches(symbol: Exclude<GrammarSymbol, string>, token: Token): boolean {
  return "literal" in symbol ? symbol.literal === token.text : symbol.test(token);
}

/** The compiled grammar, and for each kind of token the rules that can start with it. */
export class Grammar {
  readonly start = compiled.ParserStart;
  readonly keywords = new Set<string>();
  readonly rules: readonly nearley.Rule[];
  readonly allRules: RulesByName;
  readonly #nullable: ReadonlySet<string>;
  readonly #predictions = new Map<string, RulesByName>();

  constructor() {
    this.rules = compiled.ParserRules.map(deferredRule);
    this.allRules = byName(this.rules);
    for (const symbol of compiled.ParserRules.flatMap((rule) => rule.symbols)) {
      if (typeof symbol === "object" && "literal" in symbol && /^\w+$/.test(symbol.literal))
        this.keywords.add(symbol.literal);
    }
    this.#nullable = this.#namesWhere((rule, known) => rule.symbols.every((symbol) => known.has(symbol)));
  }

  /** Predicting only these keeps the chart several times smaller. */
  rulesBefore(token: Token | undefined): RulesByName {
    const key = token === undefined ? "" : `${token.text} ${token.reserved}`;
    let rules = this.#predictions.get(key);
    if (rules === undefined) {
      const startsWithToken = (rule: nearley.Rule, starters: ReadonlySet<string>): boolean => {
        for (const symbol of rule.symbols as GrammarSymbol[]) {
          if (typeof symbol !== "string") return token !== undefined && matches(symbol, token);
          if (starters.has(symbol)) return true;
          if (!this.#nullable.has(symbol)) break;
        }
        return false;
      };
      const starters = this.#namesWhere(startsWithToken);
      const isEmpty = (rule: nearley.Rule): boolean => rule.symbols.every((symbol) => this.#nullable.has(symbol));
      rules = byName(this.rules.filter((rule) => isEmpty(rule) || startsWithToken(rule, starters)));
      this.#predictions.set(key, rules);
    }
    return rules;
  }

  /** The smallest set of names that holds every name with a rule that passes the test. */
  #namesWhere(test: (rule: nearley.Rule, known: ReadonlySet<string>) => boolean): Set<string> {
    const known = new Set<string>();
    // Rules mostly use names that are defined further down, so going backwards needs few rounds.
    const rules = this.rules.toReversed();
    for (let size = -1; size !== known.size; ) {
      size = known.size;
      for (const rule of rules) if (!known.has(rule.name) && test(rule, known)) known.add(rule.name);
    }
    return known;
  }
}

/** Nearley's own builder for `:*` and `:+` copies the list for each item. */
function append([list, item]: unknown[]): unknown {
  (list as unknown[]).push(item);
  return list;
}

function deferredRule({ name, symbols, postprocess }: CompiledRule): nearley.Rule {
  const build = name.includes("$ebnf$") && symbols[0] === name ? append : postprocess;
  // Most rules only hand on their one value, and need no record. The first rule is one of them.
  const passesOn = symbols.length === 1 && postprocess === compiled.ParserRules[0].postprocess;
  return new nearley.Rule(
    name,
    [...symbols],
    passesOn ? ([only]) => only : (children) => new Reduction(build, children),
  );
}

function byName(rules: readonly nearley.Rule[]): RulesByName {
  return Object.groupBy(rules, (rule) => rule.name) as RulesByName;
}
