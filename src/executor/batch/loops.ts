import type { ComparisonOperator } from "../../plan/expression.ts";
import {
  FALSE,
  isNumber,
  NULL,
  NUMBER,
  type NumberBatch,
  TRUE,
  UNKNOWN,
  WHOLE_FLOAT,
} from "../../values/number-batch.ts";

export type UnaryLoop = (operand: NumberBatch, size: number, result: NumberBatch) => void;
export type BinaryLoop = (left: NumberBatch, right: NumberBatch, size: number, result: NumberBatch) => void;

/** A bit for each of less, equal, greater and unordered, which is how NaN compares. */
const OUTCOMES: Readonly<Record<ComparisonOperator, number>> = {
  "<": 0b0001,
  "=": 0b0010,
  "<=": 0b0011,
  ">": 0b0100,
  ">=": 0b0110,
  "<>": 0b1101,
};

export function comparison(operator: ComparisonOperator): BinaryLoop {
  const outcomes = OUTCOMES[operator];
  return (left, right, size, { tags }) => {
    for (let row = 0; row < size; row++) {
      if (isNumber(left.tags[row] | right.tags[row])) {
        const a = left.numbers[row];
        const b = right.numbers[row];
        // No branch depends on the data, which a processor could not predict.
        const outcome = Number(a < b) | (Number(a === b) << 1) | (Number(a > b) << 2) || 0b1000;
        tags[row] = FALSE + Number((outcome & outcomes) !== 0);
      } else {
        tags[row] = withoutNumbers(left.tags[row], right.tags[row]);
      }
    }
  };
}

const ADD = 0;
const SUBTRACT = 1;
const MULTIPLY = 2;
const DIVIDE = 3;
const REMAINDER = 4;
const OPERATIONS = new Map([
  ["+", ADD],
  ["-", SUBTRACT],
  ["*", MULTIPLY],
  ["/", DIVIDE],
  ["%", REMAINDER],
  ["MOD", REMAINDER],
]);

/** Null for a function that has no loop. An overflow or a division by zero is left to the evaluator. */
export function arithmetic(name: string): BinaryLoop | null {
  const operation = OPERATIONS.get(name);
  if (operation === undefined) return null;
  return (left, right, size, { tags, numbers }) => {
    for (let row = 0; row < size; row++) {
      const both = left.tags[row] | right.tags[row];
      if (!isNumber(both)) {
        tags[row] = withoutNumbers(left.tags[row], right.tags[row]);
        continue;
      }
      const a = left.numbers[row];
      const b = right.numbers[row];
      const number = operate(operation, a, b);
      if (operation !== DIVIDE && both === NUMBER && Number.isInteger(a) && Number.isInteger(b)) {
        tags[row] = Number.isSafeInteger(number) ? NUMBER : UNKNOWN;
        // Adding zero turns -0 into 0.
        numbers[row] = number + 0;
      } else {
        const isSure = Number.isFinite(number) && operation !== REMAINDER;
        tags[row] = !isSure ? UNKNOWN : Number.isInteger(number) ? WHOLE_FLOAT : NUMBER;
        numbers[row] = number;
      }
    }
  };
}

function operate(operation: number, a: number, b: number): number {
  if (operation === ADD) return a + b;
  if (operation === SUBTRACT) return a - b;
  if (operation === MULTIPLY) return a * b;
  if (operation === DIVIDE) return a / b;
  // The remainder of doubles is a slow call.
  return (a | 0) === a && (b | 0) === b && a >= 0 && b > 0 ? (a | 0) % (b | 0) : a % b;
}

/** NULL beside a number or a NULL gives NULL. Any other pair may be an error. */
function withoutNumbers(left: number, right: number): number {
  return left <= NULL && right <= NULL ? NULL : UNKNOWN;
}

export const toFloat: UnaryLoop = (operand, size, { tags, numbers }) => {
  numbers.set(operand.numbers);
  for (let row = 0; row < size; row++) {
    const tag = operand.tags[row];
    if (isNumber(tag)) tags[row] = Number.isInteger(numbers[row]) ? WHOLE_FLOAT : NUMBER;
    else tags[row] = tag === NULL ? NULL : UNKNOWN;
  }
};

/** A loop whose result depends on its operand's tag alone. */
function byTag(resultOf: (tag: number) => number): UnaryLoop {
  const results = Uint8Array.from({ length: UNKNOWN + 1 }, (_, tag) => resultOf(tag));
  return (operand, size, { tags }) => {
    for (let row = 0; row < size; row++) tags[row] = results[operand.tags[row]];
  };
}

export const isNull = byTag((tag) => (tag === UNKNOWN ? UNKNOWN : tag === NULL ? TRUE : FALSE));
export const negation = byTag((tag) => (tag === TRUE ? FALSE : tag === FALSE ? TRUE : tag === NULL ? NULL : UNKNOWN));
export const doubtTruth = byTag((tag) => (tag === FALSE || tag === NULL ? tag : UNKNOWN));
