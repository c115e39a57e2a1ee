import { invalidQuery } from "../../common/errors.ts";
import type { Expression, ExpressionOf } from "../../language/ast.ts";
import type { Expr, ExprOf } from "../../plan/expression.ts";
import { ANY, arrayOf, BOOL } from "../../values/type.ts";
import type { BindContext } from "../context.ts";
import type { Scope } from "../scope.ts";
import { compare } from "./comparison.ts";

type Comparison = ExpressionOf<"comparison">;

/** Whether it orders two rows that are written out, as `(a, b) > (1, 2)` does. Other structs have no order. */
export function ordersRows({ operator, left, right }: Comparison): boolean {
  return operator !== "=" && operator !== "<>" && isRow(left) && isRow(right);
}

/**
 * SQL's comparison of rows: the first pair that is not equal decides, and a NULL before that makes it unknown. Lists
 * compare in just that way, so each pair is typed as if it stood alone, and the two sides become lists.
 */
export function bindRowComparison(context: BindContext, syntax: Comparison, scope: Scope): Expr {
  const { operator, place } = syntax;
  const bind = (part: Expression): Expr => context.bind.expression(context, part, scope);
  const pairsOf = (left: Expression, right: Expression): ExprOf<"compare">[] => {
    if (!isRow(left) || !isRow(right))
      return [compare(context, operator, bind(left), bind(right), place) as ExprOf<"compare">];
    if (left.fields.length !== right.fields.length) {
      throw invalidQuery(
        `A row of ${left.fields.length} values cannot be compared with one of ${right.fields.length}`,
        place,
      );
    }
    return left.fields.flatMap(({ value }, at) => pairsOf(value, right.fields[at].value));
  };
  const pairs = pairsOf(syntax.left, syntax.right);
  const listOf = (side: "left" | "right"): Expr => ({
    kind: "array",
    items: pairs.map((pair) => pair[side]),
    type: arrayOf(ANY),
  });
  return { kind: "compare", operator, left: listOf("left"), right: listOf("right"), type: BOOL, place };
}

export function isRow(syntax: Expression): syntax is ExpressionOf<"struct"> {
  return syntax.kind === "struct" && syntax.tuple;
}
