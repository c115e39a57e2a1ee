import type { Budget } from "../../common/budget.ts";
import { TextMatcher } from "../../values/search/match.ts";
import { parseSearch } from "../../values/search/query.ts";
import { isSearchable } from "../../values/search/words.ts";
import { ANY, BOOL, STRING } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { ResolvedScalar } from "../callable.ts";

/**
 * `SEARCH(text, query)`. An index leaves out values that are not text, so they give NULL here rather than an error:
 * the rows are then the same with and without one.
 */
export const SEARCH: ResolvedScalar = {
  name: "SEARCH",
  type: BOOL,
  argumentTypes: [ANY, STRING],
  volatile: false,
  infallible: true,
  compile([text, query], { budget }) {
    const search = textSearcher(budget);
    return () => search(text(), query() as string | null);
  },
};

/** Gives a function that reads the text itself. It parses a query only when that differs from the last. */
export function textSearcher(budget: Budget): (text: Value, query: string | null) => boolean | null {
  let last: { readonly query: string; readonly matcher: TextMatcher; readonly bytes: number } | null = null;
  return (text, query) => {
    if (query === null || !isSearchable(text)) return null;
    if (last?.query !== query) {
      budget.release(last?.bytes ?? 0);
      const heldBefore = budget.heldBytes;
      const matcher = new TextMatcher(parseSearch(query, budget), budget);
      last = { query, matcher, bytes: budget.heldBytes - heldBefore };
    }
    return last.matcher.matches(text);
  };
}
