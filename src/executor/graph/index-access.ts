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
  const { name, label, properties, descending, nullsFirst } = access;
  const asStored = (value: Value, position: number): Value | undefined =>
    storedForm(value, graph.catalog.propertyType(element, properties[position], label), run);
  const bounds = compileBounds(access, (value) => asStored(value, access.equal.length), run);
  return (values) => {
    const equal: Value[] = [];
    for (const value of values) {
      const stored = asStored(value, equal.length);
      if (stored === undefined)
        return graph.lookup({ kind: element, label, properties: [properties[equal.length]] }, [value]);
      equal.push(stored);
    }
    return graph.scanIndex(name, { equal, ...bounds(), descending, nullsFirst });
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

function compileBounds(access: IndexAccess, asStored: (value: Value) => Value | undefined, run: Run): () => Bounds {
  if (access.prefix !== undefined) {
    const { like } = access.prefix;
    const evaluate = run.evaluator(access.prefix.value);
    return () => {
      const text = evaluate();
      return typeof text === "string" ? prefixBounds(like ? text.split(/[%_\\]/, 1)[0] : text) : {};
    };
  }
  const compileBound = (bound: RangeBound | undefined): (() => IndexBound | undefined) => {
    if (bound === undefined) return () => undefined;
    const evaluate = run.evaluator(bound.value);
    return () => {
      const value = asStored(evaluate());
      return value === undefined || value === null ? undefined : { value, inclusive: bound.inclusive };
    };
  };
  const lower = compileBound(access.lower);
  const upper = compileBound(access.upper);
  return () => ({ lower: lower(), upper: upper() });
}

function prefixBounds(prefix: string): Bounds {
  const lower = { value: prefix, inclusive: true };
  const characters = [...prefix];
  const last = characters.pop()?.codePointAt(0);
  if (last === undefined || last === LAST_CODE_POINT) return { lower };
  const following = String.fromCodePoint(last === LAST_BEFORE_SURROGATES ? FIRST_AFTER_SURROGATES : last + 1);
  return { lower, upper: { value: characters.join("") + following, inclusive: false } };
}
