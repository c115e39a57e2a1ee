import type { Place } from "../../common/errors.ts";
import type { Definition, PrivacyClause } from "../ast.ts";
import type { Token } from "../token.ts";

export function clause(
  [words, , , options]: [Token[], Token, Token, Definition[] | null],
  place: Place,
): PrivacyClause {
  const method = words[0].text.slice("WITH ".length) as PrivacyClause["method"];
  return { method, options: options ?? [], place };
}
