import type { Dialect } from "../common/dialect.ts";
import { invalidQuery, unsupported } from "../common/errors.ts";
import type { ArgumentInfo, ResolvedAggregate, ResolvedScalar } from "./callable.ts";
import { type AggregateOverload, existsIn, type Overload } from "./declare.ts";
import { FAMILIES, UNSUPPORTED_FUNCTIONS } from "./families.ts";
import { candidates, typing } from "./resolve/choose.ts";
import { resolveOverloads } from "./resolve/scalar.ts";
import { WINDOW_FUNCTION_NAMES } from "./window/index.ts";

export { resolveWindow } from "./window/index.ts";

const scalars = new Map<string, Overload[]>();
const aggregates = new Map<string, AggregateOverload[]>();

for (const declaration of FAMILIES.flatMap((family) => family.functions)) {
  for (const name of declaration.names) {
    if (declaration.kind === "scalar") scalars.set(name, [...(scalars.get(name) ?? []), ...declaration.overloads]);
    else aggregates.set(name, [...declaration.overloads]);
  }
}

/** Names are in capitals. A function that is known but not built counts as scalar, and fails when resolved. */
export function functionKind(name: string): "scalar" | "aggregate" | "window" | null {
  if (scalars.has(name) || UNSUPPORTED_FUNCTIONS.test(name)) return "scalar";
  if (aggregates.has(name)) return "aggregate";
  return WINDOW_FUNCTION_NAMES.includes(name) ? "window" : null;
}

/** The names that a query can call. Operators are not among them. */
export function functionNames(): string[] {
  return [...scalars.keys(), ...aggregates.keys(), ...WINDOW_FUNCTION_NAMES].filter((name) => /^\w/.test(name));
}

export function resolveScalar(name: string, args: readonly ArgumentInfo[], dialect: Dialect): ResolvedScalar {
  const forms = byPriority(scalars.get(name) ?? [], dialect);
  // A name can be built in one dialect and not in the other, as RANGE is.
  const isBuilt = forms.some((form) => existsIn(form, dialect));
  if (!isBuilt && (forms.length === 0 || UNSUPPORTED_FUNCTIONS.test(name))) throw unsupported(`The function ${name}`);
  return resolveOverloads(name, forms, args, dialect);
}

function byPriority(forms: readonly Overload[], dialect: Dialect): readonly Overload[] {
  const first = forms.filter((form) => form.priority !== undefined && existsIn(form, dialect));
  if (first.length === 0) return forms;
  return first[0].priority === "sole" ? first : [...first, ...forms.filter((form) => form.priority === undefined)];
}

export function resolveAggregate(name: string, args: readonly ArgumentInfo[], dialect: Dialect): ResolvedAggregate {
  const forms = aggregates.get(name);
  if (forms === undefined) throw invalidQuery(`${name} is not an aggregate function`);
  const [match] = candidates(name, forms, args, dialect);
  const { type, types, argumentTypes } = typing(name, match, args, dialect);
  const { form } = match;
  return {
    name,
    type,
    argumentTypes,
    ignoresNulls: !form.respectsNulls,
    ignoresDuplicates: form.ignoresDuplicates ?? false,
    keepsOrder: form.keepsOrder ?? false,
    constantArguments: match.sources.filter((source, i) => source >= 0 && match.parameters[i].isConstant),
    accumulator: (context) => form.accumulator(context, types),
  };
}

/** Where a bare word such as `MONTH` or `NFKC` is an argument in itself, and names no column. */
export function datePartPositions(name: string): readonly number[] {
  const forms = scalars.get(name) ?? [];
  return forms.flatMap(({ parameters }) => parameters.flatMap((item, i) => ("parts" in item ? [i] : [])));
}
