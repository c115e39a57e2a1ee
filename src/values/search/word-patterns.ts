// Lucene's wildcards and fuzzy words. Each is a prefix that takes only some of the words that start with it.
import type { Budget } from "../../common/budget.ts";
import { fold } from "./characters.ts";
import type { Term } from "./query.ts";
import { inOneSpelling } from "./spellings.ts";

/** In the pattern, `?` is any one character and `*` is any run of them. */
export function wildcardTerm(written: string, budget: Budget): Term {
  const pattern = [...fold(inOneSpelling(written))];
  const weigh = (word: string): number => Number(matchesWildcards(pattern, [...word], budget));
  return { kind: "prefix", word: pattern.join("").split(/[?*]/, 1)[0], weigh };
}

/** Words within so many edits of this one. Each edit makes a word count for less. */
export function fuzzyTerm(wanted: string, mostEdits: number, budget: Budget): Term {
  const weigh = (word: string): number => {
    budget.step(Math.abs(word.length - wanted.length) > mostEdits ? 0 : 2);
    const edits = editsBetween(wanted, 0, word, 0, mostEdits);
    return edits > mostEdits ? 0 : Math.max(0, 1 - edits / Math.min(wanted.length, word.length));
  };
  return { kind: "prefix", word: "", weigh };
}

/** On a mismatch it goes back only to the last `*`, which takes one more character. */
function matchesWildcards(pattern: readonly string[], word: readonly string[], budget: Budget): boolean {
  let [inPattern, inWord] = [0, 0];
  let star: { readonly inPattern: number; inWord: number } | null = null;
  while (inWord < word.length || inPattern < pattern.length) {
    budget.step();
    const wanted = pattern.at(inPattern++);
    if (wanted === "*") star = { inPattern, inWord };
    else if (inWord < word.length && (wanted === "?" || wanted === word[inWord])) inWord++;
    else if (star === null || star.inWord === word.length) return false;
    else [inPattern, inWord] = [star.inPattern, ++star.inWord];
  }
  return true;
}

/**
 * The edit distance from these places on, or some number over `most`. Unlike in `EDIT_DISTANCE`, swapping two
 * neighbours is one edit.
 */
function editsBetween(a: string, fromA: number, b: string, fromB: number, most: number): number {
  const surplus = Math.abs(a.length - fromA - (b.length - fromB));
  if (surplus > most) return surplus;
  let [inA, inB] = [fromA, fromB];
  for (; inA < a.length && inB < b.length && a[inA] === b[inB]; inB++) inA++;
  if (inA === a.length || inB === b.length) return surplus;
  if (most === 0) return 1;
  const after = (skipA: number, skipB: number): number => 1 + editsBetween(a, inA + skipA, b, inB + skipB, most - 1);
  const isSwap = a[inA] === b[inB + 1] && a[inA + 1] === b[inB];
  return Math.min(isSwap ? after(2, 2) : most + 1, after(1, 1), after(1, 0), after(0, 1));
}
