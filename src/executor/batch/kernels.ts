/*
 * Expressions over a batch of elements. A kernel only takes short cuts: where an operand is not a plain number, or the
 * result could be an error, it gives UNKNOWN, and the row's own evaluator has the last word. So a kernel never fails,
 * and may run on rows that the query will not reach.
 */

import { absorbError } from "../../common/budget.ts";
import { DIALECT_RULES } from "../../common/dialect.ts";
import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr, ExprOf, Slot } from "../../plan/expression.ts";
import type { PropertyRead } from "../../plan/reads.ts";
import type { PropertyReader } from "../../storage/graph.ts";
import { FALSE, type IdBatch, isNumber, NumberBatch, TRUE, UNKNOWN } from "../../values/number-batch.ts";
import type { Run } from "../cursor.ts";
import {
  arithmetic,
  type BinaryLoop,
  comparison,
  doubtTruth,
  isNull,
  negation,
  toFloat,
  type UnaryLoop,
} from "./loops.ts";
import { compileValueTest, isColumnRead, onlyPropertyOf } from "./value-test.ts";

/** The result is overwritten by the next call. */
export type Kernel = (batch: IdBatch) => NumberBatch;

/** Each takes a batch's memory, so a long expression is left to its evaluator past this many. */
const MOST_KERNELS = 48;
/** How many rows of one kernel make a step. */
const ROWS_PER_STEP_SHIFT = 4;
export const BATCH_BYTES = 40 * 1024;
const NUMERIC_TYPES = new Set(["INT64", "FLOAT64", "ANY"]);

/** Compiles the expressions over the elements that one scan puts in its slot. */
export class Kernels {
  readonly #slot: Slot;
  readonly #run: Run;
  #count = 0;

  constructor(slot: Slot, run: Run) {
    this.#slot = slot;
    this.#run = run;
  }

  /** Null if no part of the expression has a short cut. */
  compile(expr: Expr): Kernel | null {
    const { slots, volatile } = exprDependencies(expr);
    if (volatile || this.#count >= MOST_KERNELS) return null;
    if (!slots.has(this.#slot)) return this.#invariant(expr);
    const tested = expr.kind === "tentative" ? null : onlyPropertyOf(expr, this.#slot);
    if (tested !== null && !NUMERIC_TYPES.has(tested.type.kind)) return this.#valueTest(expr, tested);
    switch (expr.kind) {
      case "property":
        return this.#property(expr);
      case "compare":
        return this.#binary(expr.left, expr.right, comparison(expr.operator));
      case "call":
        return this.#arithmetic(expr);
      case "cast":
        return expr.type.kind === "FLOAT64" ? this.#unary(expr.operand, toFloat) : null;
      case "isNull":
        return this.#unary(expr.operand, isNull);
      case "not":
        return this.#unary(expr.operand, negation);
      case "and":
      case "or":
        return this.#connective(expr.operands, expr.kind === "or" ? TRUE : FALSE);
      case "tentative":
        // A row that passes must clear its deferred error, which only the evaluator does.
        return expr.deferral === null ? this.compile(expr.operand) : this.#unary(expr.operand, doubtTruth);
    }
    // Any other kind is left to its evaluator, which is always right.
    return null;
  }

  #kernel(fill: (batch: IdBatch, result: NumberBatch) => void): Kernel {
    let result: NumberBatch | undefined;
    this.#count++;
    return (batch) => {
      if (result === undefined) this.#run.budget.carry(BATCH_BYTES);
      result ??= new NumberBatch();
      this.#run.budget.step(1 + (batch.size >> ROWS_PER_STEP_SHIFT));
      fill(batch, result);
      return result;
    };
  }

  /** Anything but a literal, a parameter, a column or a kept value might be costly, and never needed. */
  #invariant(expr: Expr): Kernel | null {
    const isCheap = ["constant", "parameter", "column"].includes(expr.kind) || isKeptCall(expr);
    if (!isCheap || !(NUMERIC_TYPES.has(expr.type.kind) || expr.type.kind === "BOOL")) return null;
    const evaluate = this.#run.evaluator(expr);
    return this.#kernel(({ size }, result) => {
      try {
        result.set(0, evaluate());
      } catch (error) {
        absorbError(error, this.#run.budget);
        result.tags[0] = UNKNOWN;
      }
      result.tags.fill(result.tags[0], 1, size);
      result.numbers.fill(result.numbers[0], 1, size);
    });
  }

  #property(expr: ExprOf<"property">): Kernel | null {
    if (!isColumnRead(expr) || !NUMERIC_TYPES.has(expr.type.kind)) return null;
    const reader = this.#readerOf(expr);
    return this.#kernel((batch, result) => reader.readNumbers(batch, result));
  }

  #valueTest(condition: Expr, property: PropertyRead): Kernel {
    const reader = this.#readerOf(property);
    const testFor = compileValueTest(condition, property, this.#run);
    return this.#kernel((batch, result) => reader.testValues(batch, testFor(batch.size), result));
  }

  #readerOf({ element, names }: PropertyRead): PropertyReader {
    return this.#run.graph.propertyReader(element.type.kind === "EDGE" ? "edge" : "node", names[0]);
  }

  #arithmetic({ callee, args, type }: ExprOf<"call">): Kernel | null {
    // The loop gives the quotient of two integers as a FLOAT64.
    const mayTruncate = callee.name === "/" && type.kind !== "FLOAT64";
    const differs = mayTruncate && DIALECT_RULES[this.#run.dialect].cypherLibrary;
    const loop = args.length === 2 && NUMERIC_TYPES.has(type.kind) && !differs ? arithmetic(callee.name) : null;
    return loop && this.#binary(args[0], args[1], loop);
  }

  #unary(operand: Expr, loop: UnaryLoop): Kernel | null {
    const inner = this.compile(operand);
    return inner && this.#kernel((batch, result) => loop(inner(batch), batch.size, result));
  }

  #binary(leftExpr: Expr, rightExpr: Expr, loop: BinaryLoop): Kernel | null {
    const left = this.compile(leftExpr);
    const right = left && this.compile(rightExpr);
    return left && right && this.#kernel((batch, result) => loop(left(batch), right(batch), batch.size, result));
  }

  /** As far as the first operand that has no kernel. `decisive` settles the result: FALSE for AND, TRUE for OR. */
  #connective(operands: readonly Expr[], decisive: number): Kernel | null {
    const parts = this.leading(operands);
    if (parts.length === 0) return null;
    const neutral = TRUE + FALSE - decisive;
    return this.#kernel((batch, { tags }) => {
      const { size } = batch;
      tags.fill(neutral, 0, size);
      for (const part of parts) {
        const next = part(batch).tags;
        for (let row = 0; row < size; row++) {
          if (tags[row] === decisive || tags[row] === UNKNOWN || next[row] === neutral) continue;
          tags[row] = isNumber(next[row]) ? UNKNOWN : next[row];
        }
      }
      if (parts.length < operands.length)
        for (let row = 0; row < size; row++) if (tags[row] !== decisive) tags[row] = UNKNOWN;
    });
  }

  /** The kernels of the first few expressions, up to one that has none. */
  leading(exprs: readonly Expr[]): Kernel[] {
    const kernels: Kernel[] = [];
    for (const expr of exprs) {
      const kernel = this.compile(expr);
      if (kernel === null) break;
      kernels.push(kernel);
    }
    return kernels;
  }
}

function isKeptCall(expr: Expr): boolean {
  return expr.kind === "cached" && expr.operand.kind !== "subplan";
}
