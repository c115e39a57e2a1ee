import { DIALECT_RULES } from "../../common/dialect.ts";
import { runtimeError } from "../../common/errors.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { ExprOf, Slot } from "../../plan/expression.ts";
import { typeName } from "../../values/type.ts";
import { typeOf } from "../../values/type-of.ts";
import { isList, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { memoizedCursor } from "../memo.ts";
import { whileUnchanged } from "./cached.ts";
import { MemberSet, SHORTEST_HASHED, search } from "./member-set.ts";

export function compileIn(expr: ExprOf<"in">, run: Run): Evaluator {
  const operand = run.evaluator(expr.operand);
  const [list, dependsOn] = expr.list.kind === "cached" ? [expr.list.operand, expr.list.dependsOn] : [expr.list, null];
  if (list.kind === "subplan" && list.mode === "members") return inSubquery(operand, list, dependsOn, run);
  return inList(operand, run.evaluator(expr.list), run);
}

/** A list that comes twice in a row, as a parameter does, is hashed. */
function inList(operand: Evaluator, evaluateList: Evaluator, run: Run): Evaluator {
  let lastList: Value = null;
  /** Undefined until the list has come twice, and null if there was no room. */
  let members: MemberSet | null | undefined;
  return () => {
    const value = operand();
    const list = evaluateList();
    if (list === null) return DIALECT_RULES[run.dialect].inNullList;
    if (!isList(list)) throw runtimeError(`IN needs a list, not ${typeName(typeOf(list))}`);
    if (value === null) return list.length === 0 ? false : null;
    if (list !== lastList || list.length < SHORTEST_HASHED) {
      lastList = list;
      members?.clear();
      members = undefined;
      return search(value, list, run);
    }
    if (members === undefined) members = MemberSet.ofList(list, run);
    return members === null ? search(value, list, run) : members.test(value);
  };
}

/** `dependsOn` is null if the subquery must run for every row. */
function inSubquery(
  operand: Evaluator,
  { relation, memoKeys }: ExprOf<"subplan">,
  dependsOn: readonly Slot[] | null,
  run: Run,
): Evaluator {
  const rows = memoizedCursor(relation.plan, memoKeys, run);
  const column = run.evaluator(relation.columns[0]);
  const members = new MemberSet(run);
  const read = (): MemberSet => {
    members.clear();
    for (rows.open(); rows.next(); ) members.add(column());
    return members;
  };
  const current = dependsOn === null ? read : whileUnchanged(dependsOn, read, run);
  return () => {
    const value = operand();
    return current().test(value);
  };
}
