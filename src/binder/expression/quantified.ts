import type { Place } from "../../common/errors.ts";
import { extremes } from "../../functions/array/extremes.ts";
import type { Expression, ExpressionOf, ValueSource } from "../../language/ast.ts";
import { SINGLE } from "../../plan/build.ts";
import type { Expr } from "../../plan/expression.ts";
import { arrayOf, BOOL } from "../../values/type.ts";
import { constant } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { withShared } from "../materialize.ts";
import type { Scope } from "../scope.ts";
import { itemType, requireArray } from "./access.ts";
import { type Collated, isCollated, splitCollation } from "./collation.ts";
import { compareCollated, inArray } from "./comparison.ts";
import { callOf } from "./on-demand.ts";
import { connect, like, negatedIf } from "./operators.ts";
import { bindCandidates, bindIn } from "./predicates.ts";

/** The pairs of types whose comparison follows the second's own order. */
const ORDERED_ALIKE = /^(?:(?:(?:INT64|FLOAT64|NUMERIC) ?){2}|(STRING|BYTES|DATE|TIME|DATETIME|TIMESTAMP) \1)$/;

type Quantified = ExpressionOf<"quantifiedLike" | "quantifiedComparison">;

export function bindQuantifiedLike(context: BindContext, syntax: ExpressionOf<"quantifiedLike">, scope: Scope): Expr {
  const test = (pair: Collated): Expr => negatedIf(syntax.negated, like(context, pair, syntax.place, true));
  return quantify(context, syntax, test, "The patterns of LIKE", scope);
}

export function bindQuantifiedComparison(
  context: BindContext,
  syntax: ExpressionOf<"quantifiedComparison">,
  scope: Scope,
): Expr {
  const { operator, quantifier, operand, source, place } = syntax;
  // IN is hashed, and the planner knows it. It is not used for UNNEST, since in ISO a NULL list makes it NULL.
  if (source.kind !== "array" && operator === (quantifier === "any" ? "=" : "<>")) {
    return negatedIf(quantifier === "all", bindIn(context, { kind: "in", operand, source, place }, scope));
  }
  const test = (pair: Collated): Expr => compareCollated(context, operator, pair, place);
  return quantify(context, syntax, test, `The operand of ${quantifier.toUpperCase()}`, scope);
}

/** A list's items, or those of an array that is written out, which then coerce as the literals that they are. */
function listedItems(source: ValueSource): readonly Expression[] | null {
  if (source.kind === "values") return source.items;
  const array = source.kind === "array" ? source.array : null;
  return array?.kind === "array" && array.elementType === null && array.items.length > 0 ? array.items : null;
}

function quantify(
  context: BindContext,
  syntax: Quantified,
  test: (pair: Collated) => Expr,
  subject: string,
  scope: Scope,
): Expr {
  const { source, place } = syntax;
  const isAny = syntax.quantifier === "any";
  const bind = (part: Expression): Expr => context.bind.expression(context, part, scope);
  return withShared(context, bind(syntax.operand), (left) => {
    const listed = listedItems(source);
    if (listed !== null || source.kind === "values") {
      const { operands, collation } = splitCollation([left, ...(listed ?? []).map(bind)]);
      const tests = operands.slice(1).map((item) => test({ operands: [operands[0], item], collation }));
      return connect(isAny ? "or" : "and", tests);
    }
    const array = bindCandidates(context, source, place, scope);
    requireArray(array, subject, place);
    const isReducible = syntax.kind === "quantifiedComparison" && source.kind === "query";
    const deciding = isReducible ? decidingItems(context, left, array) : array;
    return overArray(context, deciding, (item) => test(splitCollation([left, item])), isAny, place);
  });
}

/** The extremes are a subquery themselves, so that they are found once unless the rows depend on the outer query's. */
function decidingItems(context: BindContext, left: Expr, array: Expr): Expr {
  const { type, place } = array;
  const kinds = `${left.type.kind} ${itemType(type).kind}`;
  if (!ORDERED_ALIKE.test(kinds) || isCollated(context, left) || isCollated(context, array)) return array;
  const relation = { plan: SINGLE, columns: [callOf(extremes(type), [array], place)] };
  return { kind: "subquery", mode: "scalar", relation, type };
}

function overArray(context: BindContext, array: Expr, test: (item: Expr) => Expr, isAny: boolean, place: Place): Expr {
  const item = context.newColumn("", itemType(array.type));
  const plan = { kind: "unnest", input: SINGLE, array, slot: item.slot, offsetSlot: null } as const;
  const outcomes: Expr = {
    kind: "subquery",
    mode: "array",
    relation: { plan, columns: [test(item)] },
    type: arrayOf(BOOL),
  };
  // ANY holds if TRUE is among the outcomes, and ALL if FALSE is not. IN treats NULLs just as they need.
  return negatedIf(!isAny, inArray(context, constant(isAny, BOOL), outcomes, place));
}
