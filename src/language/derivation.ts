/*
 * A derivation is the outcome of the Earley parse, without the tokens: the rules that matched, in the order in which a
 * shift-reduce parser would apply them. For `1 + 2` it is: shift, integer, shift, shift, integer, sum.
 *
 * It depends only on the classes of the tokens, so texts that differ in their names and literals have the same one,
 * and it holds nothing of either. It is a string, to be cheap to keep and to send from the Worker to the object.
 */

import { IsolateLru } from "../common/lru.ts";
import { classOf, type Grammar, type GrammarSymbol, Reduction } from "./grammar.ts";
import type { Token } from "./token.ts";

/** Any other character is a rule's position plus 1. */
export const SHIFT = 0;
/** The characters of the checksum, which come first. */
export const FIRST_ACTION = 4;

const CAPACITY_BYTES = 1024 * 1024;
const ENTRY_BYTES = 160;
const CHARACTERS_PER_CALL = 4096;

/** The derivations of one grammar, by the classes of their tokens. */
export class Derivations {
  readonly #cache = new IsolateLru<string, string>(CAPACITY_BYTES);
  readonly #grammarChecksum: string;

  constructor(grammar: Grammar) {
    this.#grammarChecksum = checksum(
      grammar.rules.map(({ name, symbols }) => [name, ...symbols].map(nameOf).join(" ")).join(),
    );
  }

  /**
   * Calls `derive` only if the derivation is neither cached nor `offered`. An offer counts if it was made for the same
   * grammar and the same classes of tokens, which during a deploy it may not have been.
   */
  of(tokens: readonly Token[], offered: string | undefined, derive: () => Reduction): string {
    const key = tokens.map(classOf).join("\n");
    let derivation = this.#cache.get(key);
    if (derivation === undefined) {
      const head = checksum(this.#grammarChecksum + key);
      derivation = offered?.startsWith(head) ? offered : [head, ...actionsOf(derive())].join("");
      const bytes = ENTRY_BYTES + key.length + 2 * derivation.length;
      if (bytes <= CAPACITY_BYTES / 4) this.#cache.set(key, derivation, bytes);
    }
    return derivation;
  }
}

function nameOf(symbol: GrammarSymbol): string {
  if (typeof symbol === "string") return symbol;
  return "literal" in symbol ? symbol.literal : symbol.description;
}

/** In pieces. A long list is a deep tree, so the stack is explicit. */
function* actionsOf(root: Reduction): Generator<string> {
  const actions: number[] = [];
  const pending: (Reduction | Token)[] = [root];
  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    actions.push(part instanceof Reduction ? part.rule + 1 : SHIFT);
    if (part instanceof Reduction) pending.push(...part.children);
  }
  actions.reverse();
  for (let start = 0; start < actions.length; start += CHARACTERS_PER_CALL) {
    yield String.fromCharCode(...actions.slice(start, start + CHARACTERS_PER_CALL));
  }
}

/** Two multiplicative hashes, as four characters below the surrogates. It guards against accidents only. */
function checksum(text: string): string {
  let first = 0x811c9dc5;
  let second = text.length;
  for (let at = 0; at < text.length; at++) {
    first = Math.imul(first ^ text.charCodeAt(at), 0x01000193);
    second = Math.imul(second ^ (second >>> 15) ^ text.charCodeAt(at), 0x5bd1e995);
  }
  return String.fromCharCode(first >>> 17, first & 0x7fff, second >>> 17, second & 0x7fff);
}
