import { absorbError } from "../../common/budget.ts";
import type { Decorrelated, ExprOf } from "../../plan/expression.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Cursor, Run } from "../cursor.ts";
import { KeySet } from "../key-set.ts";
import { memoizedCursor } from "../memo.ts";
import { Reservation } from "../reservation.ts";
import { whileUnchanged } from "./cached.ts";
import { idOf } from "./element.ts";

export function compileExists(expr: ExprOf<"subplan">, run: Run): () => boolean {
  const rows = memoizedCursor(expr.relation.plan, expr.memoKeys, run, 1);
  const forOneRow = (): boolean => {
    rows.open();
    return rows.next();
  };
  return (expr.decorrelated ?? []).reduce((plain, form) => changingOver(plain, form, run), forOneRow);
}

/** Since the form's other inputs last changed. */
interface Progress {
  steps: number;
  /** The nodes for which the subquery has a row. Null if finding them failed. */
  nodes?: KeySet | null;
}

/** Tests row by row, until that has cost as much as finding all the nodes that pass. */
function changingOver(plain: () => boolean, form: Decorrelated, run: Run): () => boolean {
  const { frame, budget } = run;
  const reservation = new Reservation(budget);
  const progress = whileUnchanged(form.dependsOn, (): Progress => ({ steps: 0 }), run);
  let rows: Cursor | undefined;

  const findAll = (): KeySet | null => {
    const outer = frame[form.slot];
    reservation.clear();
    const nodes = new KeySet(reservation);
    rows ??= run.cursor(form.plan);
    try {
      for (rows.open(); rows.next(); ) nodes.addId(idOf(frame[form.slot]));
      return nodes;
    } catch (error) {
      // It may be on a path that no outer row leads to.
      absorbError(error, budget);
      return null;
    } finally {
      frame[form.slot] = outer;
    }
  };

  return () => {
    const current = progress();
    if (current.nodes === undefined && current.steps > form.afterSteps) current.nodes = findAll();
    const node = idOf(frame[form.slot]);
    // No search finds a node that the statement has deleted, but a path of no hops can start from one.
    const isDeleted = run.writes && node !== ABSENT && run.isDeleted("node", node);
    if (current.nodes && !isDeleted) return node !== ABSENT && current.nodes.has(node);
    const start = budget.steps;
    const found = plain();
    current.steps += budget.steps - start;
    return found;
  };
}
