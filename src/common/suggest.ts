import { distance } from "fastest-levenshtein";
import { countCompileSteps } from "./compile-meter.ts";

/** Longer names are data rather than typing mistakes, and comparing them is quadratic. */
const LONGEST_COMPARED = 128;

/** The candidate that `name` most likely misspells, if any is close. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  const wanted = name.toLowerCase();
  let nearest: string | undefined;
  let bound = Math.min(name.length, Math.max(2, Math.floor(name.length * 0.4)) + 1);
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= bound) continue;
    countCompileSteps(2 + ((name.length * candidate.length) >> 8));
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < bound) {
      nearest = candidate;
      bound = edits;
    }
  }
  return nearest;
}

/** A hint for an error about an unknown name. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const nearest = nearestName(name, candidates);
  return nearest === undefined ? undefined : `Did you mean ${nearest}?`;
}
