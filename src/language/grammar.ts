import nearley from "nearley";
import type { DialectRules } from "../common/dialect.ts";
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
  /** Its position in the grammar. */
  readonly rule: number;
  readonly children: readonly (Reduction | Token)[];

  constructor(rule: number, children: readonly (Reduction | Token)[]) {
    this.rule = rule;
    this.children = children;
  }
}

type RulesByName = Record<string, nearley.Rule[]>;

export function matches(symbol: Exclude<GrammarSymbol, string>, token: Token): boolean {
  return "literal" in symbol ? symbol.literal === token.text : symbol.test(token);
}

/** All that the grammar can tell of a token: two tokens of one class are parsed alike. */
export function classOf(token: Token): string {
  return token.reserved ? `${token.text}!reserved` : token.text;
}

/** The compiled grammar, and for each class of token the rules that can start with it. */
export class Grammar {
  readonly start = compiled.ParserStart;
  readonly keywords = new Set<string>();
  /** Every variant has every rule, at the same position. */
  readonly rules: readonly nearley.Rule[];
  /** By the position of the rule. */
  readonly builders: readonly (Builder | undefined)[] = compiled.ParserRules.map(builderOf);
  readonly allRules: RulesByName;
  readonly #emptyRules: readonly nearley.Rule[];
  /** The left corners: for a rule's name, a literal or a class of tokens, the rules that can start with it. */
  readonly #afterName = new Map<string, nearley.Rule[]>();
  readonly #afterLiteral = new Map<string, nearley.Rule[]>();
  readonly #afterTerminal = new Map<Terminal, nearley.Rule[]>();
  readonly #predictions = new Map<string, RulesByName>();

  constructor(variant: DialectRules["grammar"] = "gql") {
    this.rules = inVariant(compiled.ParserRules, variant).map(deferredRule);
    this.allRules = byName(this.rules);
    const nullable = nullableNames(this.rules);
    this.#emptyRules = this.rules.filter((rule) => rule.symbols.every((symbol) => nullable.has(symbol)));
    for (const rule of this.rules) {
      let isCorner = true;
      for (const symbol of rule.symbols as GrammarSymbol[]) {
        if (isCorner) this.#addCorner(symbol, rule);
        isCorner &&= nullable.has(symbol);
        if (typeof symbol === "object" && "literal" in symbol && /^\w+$/.test(symbol.literal))
          this.keywords.add(symbol.literal);
      }
    }
  }

  /** Predicting only these keeps the chart several times smaller. */
  rulesBefore(token: Token | undefined): RulesByName {
    const key = token === undefined ? "" : classOf(token);
    let rules = this.#predictions.get(key);
    if (rules === undefined) {
      rules = byName(new Set([...this.#emptyRules, ...(token === undefined ? [] : this.#rulesStartingWith(token))]));
      this.#predictions.set(key, rules);
    }
    return rules;
  }

  #rulesStartingWith(token: Token): Set<nearley.Rule> {
    const found = new Set(this.#afterLiteral.get(token.text));
    for (const [terminal, rules] of this.#afterTerminal) {
      if (terminal.test(token)) for (const rule of rules) found.add(rule);
    }
    // A set's loop also visits what is added during it.
    for (const { name } of found) for (const rule of this.#afterName.get(name) ?? []) found.add(rule);
    return found;
  }

  #addCorner(symbol: GrammarSymbol, rule: nearley.Rule): void {
    if (typeof symbol === "string") addTo(this.#afterName, symbol, rule);
    else if ("literal" in symbol) addTo(this.#afterLiteral, symbol.literal, rule);
    else addTo(this.#afterTerminal, symbol, rule);
  }
}

/** A rule named `x_variant` takes the name `x`. The rules that had it get one that nothing refers to. */
function inVariant(rules: readonly CompiledRule[], variant: string): CompiledRule[] {
  const suffix = `_${variant}`;
  const names = new Set(rules.map(({ name }) => name));
  return rules.map((rule) => {
    if (rule.name.endsWith(suffix)) return { ...rule, name: rule.name.slice(0, -suffix.length) };
    return names.has(rule.name + suffix) ? { ...rule, name: `replaced ${rule.name}` } : rule;
  });
}

function addTo<Key>(lists: Map<Key, nearley.Rule[]>, key: Key, rule: nearley.Rule): void {
  const list = lists.get(key);
  if (list === undefined) lists.set(key, [rule]);
  else list.push(rule);
}

/** The names of the rules that can match no token at all. */
function nullableNames(rules: readonly nearley.Rule[]): Set<GrammarSymbol> {
  const known = new Set<GrammarSymbol>();
  const isKnown = (symbol: GrammarSymbol): boolean => known.has(symbol);
  for (let size = -1; size !== known.size; ) {
    size = known.size;
    for (const rule of rules) if (rule.symbols.every(isKnown)) known.add(rule.name);
  }
  return known;
}

/** Nearley's own builder for `:*` and `:+` copies the list for each item. */
function append([list, item]: unknown[]): unknown {
  (list as unknown[]).push(item);
  return list;
}

function builderOf({ name, symbols, postprocess }: CompiledRule): Builder | undefined {
  return name.includes("$ebnf$") && symbols[0] === name ? append : postprocess;
}

function passOn(children: unknown[]): unknown {
  return children[0];
}

function deferredRule({ name, symbols, postprocess }: CompiledRule, position: number): nearley.Rule {
  // Most rules only hand on their one value, and need no record. The first rule is one of them.
  const passesOn = symbols.length === 1 && postprocess === compiled.ParserRules[0].postprocess;
  return new nearley.Rule(name, [...symbols], passesOn ? passOn : (children) => new Reduction(position, children));
}

function byName(rules: Iterable<nearley.Rule>): RulesByName {
  return Object.groupBy(rules, (rule) => rule.name) as RulesByName;
}
