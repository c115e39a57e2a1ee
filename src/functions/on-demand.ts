// Functions that the binder makes for one call, where a declaration in the registry could not state their types.
import type { KeyPart } from "../common/keys.ts";
import type { Type } from "../values/type.ts";
import type { ResolvedAggregate, ResolvedScalar } from "./callable.ts";

/** Two with the same name and `variant` must compute the same. The binder converts the arguments itself. */
export function scalarOnDemand(
  name: string,
  variant: KeyPart,
  type: Type,
  compile: ResolvedScalar["compile"],
): ResolvedScalar {
  return { name, variant, type, argumentTypes: [], volatile: false, compile };
}

export function aggregateOnDemand(
  name: string,
  type: Type,
  accumulator: ResolvedAggregate["accumulator"],
): ResolvedAggregate {
  const traits = { ignoresNulls: true, ignoresDuplicates: false, keepsOrder: false };
  return { name, type, argumentTypes: [], constantArguments: [], ...traits, accumulator };
}

/** The aggregate of the rows for which a further, last argument is TRUE. */
export function filteredAggregate(callee: ResolvedAggregate): ResolvedAggregate {
  const accumulator: ResolvedAggregate["accumulator"] = (context) => {
    const inner = callee.accumulator(context);
    return {
      add(first, rest) {
        if (rest.at(-1) === true) inner.add(first, rest.slice(0, -1));
      },
      result: () => inner.result(),
    };
  };
  return { ...callee, name: `FILTERED_${callee.name}`, accumulator };
}
