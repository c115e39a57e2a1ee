import { absorbError } from "../../common/budget.ts";
import { DIALECT_RULES } from "../../common/dialect.ts";
import type { IndexAccess, RangeBound } from "../../plan/operators/scan.ts";
import type { IdCursor, IndexBound } from "../../storage/graph.ts";
import { caster } from "../../values/cast.ts";
import { coercesKind } from "../../values/coercion.ts";
import { isNumber } from "../../values/numbers.ts";
import { STRING, type Type } from "../../values/type.ts";
import { kindOf } from "../../values/type-of.ts";
import { categoryOf } from "../../values/types/index.ts";
import type { ElementKind, Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";

const LAST_CODE_POINT = 0x10ffff;
const LAST_BEFORE_SURROGATES = 0xd7ff;
const FIRST_AFTER_SURROGATES = 0xe000;

type Bounds = { readonly lower?: IndexBound; readonly upper?: IndexBound };

/** Gives a function that searches a declared index, given the values of its leading properties. */
export function compileIndexAccess(
  element: ElementKind,
  access: IndexAccess,
  run: Run,
): (equal: readonly Value[]) => IdCursor {
  const { graph } = run;
  const { name, label, properties, descending, nullsFirst, laterNullsFirst } = access;
  const asStored = (value: Value, position: number): Value | undefined =>
    storedForm(value, graph.catalog.propertyType(element, properties[position], label), run);
  const bounds = compileBounds(access, (value, offset) => asStored(value, access.equal.length + offset), run);
  return (values) => {
    const equal: Value[] = [];
    for (const value of values) {
      const stored = asStored(value, equal.length);
      if (stored === undefined)
        return graph.lookup({ kind: element, label, properties: [properties[equal.length]] }, [value]);
      equal.push(stored);
    }
    return graph.scanIndex(name, { equal, ...bounds(), descending, nullsFirst, laterNullsFirst });
  };
}

/**
 * An index keeps each type apart, while a comparison reads text as a date when it meets one. Gives the value that
 * finds in the index what the comparison would accept, if there is one.
 */
function storedForm(value: Value, stored: Type, run: Run): Value | undefined {
  const kind = kindOf(value);
  if (isNumber(value) || kind === "BOOL" || stored.kind === "NULL") return value;
  if (kind === stored.kind) return value;
  if (!DIALECT_RULES[run.dialect].comparesAcrossTemporalTypes && categoryOf(stored.kind) === "temporal")
    return undefined;
  const readsAsStored = kind === "STRING" && coercesKind(kind, stored.kind, "parameter");
  return readsAsStored ? caster(STRING, stored, "cast", run)(value) : undefined;
}

/** As `storedForm`, for the property that lies so far after the equal ones. */
type AsStored = (value: Value, offset: number) => Value | undefined;

function compileBounds(access: IndexAccess, asStored: AsStored, run: Run): () => Bounds {
  if (access.prefix !== undefined) {
    const { like } = access.prefix;
    const evaluate = run.evaluator(access.prefix.value);
    return () => {
      const text = evaluate();
      return typeof text === "string" ? prefixBounds(like ? text.split(/[%_\\]/, 1)[0] : text) : {};
    };
  }
  const lower = compileBound(access.lower, asStored, run);
  const upper = compileBound(access.upper, asStored, run);
  return () => ({ lower: lower(), upper: upper() });
}

/** A bound ends before the first value that the index cannot be searched for, and then takes in all that tie so far. */
function compileBound(bound: RangeBound | undefined, asStored: AsStored, run: Run): () => IndexBound | undefined {
  if (bound === undefined) return () => undefined;
  const evaluators = bound.values.map((value) => run.evaluator(value));
  return () => {
    const values: Value[] = [];
    try {
      for (const evaluate of evaluators) {
        const value = asStored(evaluate(), values.length);
        if (value === undefined || value === null) break;
        values.push(value);
      }
    } catch (error) {
      if (values.length === 0) throw error;
      // The condition itself raises it, if a row ties on the earlier values.
      absorbError(error, run.budget);
    }
    return values.length === 0
      ? undefined
      : { values, inclusive: bound.inclusive || values.length < evaluators.length };
  };
}

function prefixBounds(prefix: string): Bounds {
  const lower = { values: [prefix], inclusive: true };
  const characters = [...prefix];
  const last = characters.pop()?.codePointAt(0);
  if (last === undefined || last === LAST_CODE_POINT) return { lower };
  const following = String.fromCodePoint(last === LAST_BEFORE_SURROGATES ? FIRST_AFTER_SURROGATES : last + 1);
  return { lower, upper: { values: [characters.join("") + following], inclusive: false } };
}
