import { runtimeError } from "../../common/errors.ts";
import { fieldNames } from "../../values/coercion.ts";
import { excerpt } from "../../values/strings.ts";
import { ANY, type ArrayType, arrayOf, STRING, type StructType, structOf, type Type } from "../../values/type.ts";
import { isList, StructValue, type Value } from "../../values/value.ts";
import type { ArgumentInfo, LambdaEvaluator, ResolvedScalar, ValueArgument } from "../callable.ts";
import {
  type FunctionDeclaration,
  lazy,
  named,
  type Overload,
  oneOf,
  type Parameter,
  scalar,
  type TypeRule,
} from "../declare.ts";
import { scalarOnDemand } from "../on-demand.ts";
import { transformed } from "./search.ts";

type List = readonly Value[];

const MODE = named("mode", STRING, "STRICT");

/** The array whose length the result has. */
function leadingArray(lists: readonly List[], mode: string, subject = "ARRAY_ZIP"): List {
  const sorted = lists.toSorted((a, b) => a.length - b.length);
  const [shortest, longest] = [sorted[0], sorted[sorted.length - 1]];
  switch (mode.toUpperCase()) {
    case "TRUNCATE":
      return shortest;
    case "PAD":
      return longest;
    case "STRICT":
      if (shortest.length === longest.length) return longest;
      throw runtimeError(`The arrays of ${subject} differ in length`, "Add mode => 'PAD' or mode => 'TRUNCATE'.");
    default:
      throw runtimeError(`The mode of ${subject} must be STRICT, TRUNCATE or PAD, not '${excerpt(mode)}'`);
  }
}

function aliasOf(arg: ArgumentInfo | undefined): string {
  return (arg as ValueArgument).alias ?? "";
}

function structMaker(type: StructType): LambdaEvaluator {
  const names = fieldNames(type);
  return (...items) => new StructValue(names, items);
}

function zipping(count: number, hasLambda: boolean): Overload {
  const arrays = new Array<Parameter>(count).fill(oneOf("ARRAY"));
  const elementTypes = (types: readonly Type[]): Type[] =>
    types.slice(0, count).map((type) => (type.kind === "ARRAY" ? type.element : type));
  const combiner: Parameter = {
    type: ANY,
    name: "transformation",
    lambda: { least: count, parameterTypes: elementTypes },
  };
  const returns: TypeRule = (types, _, written) => {
    if (hasLambda) return arrayOf(types[count]);
    return arrayOf(structOf(elementTypes(types).map((type, i) => ({ name: aliasOf(written[i]), type }))));
  };
  return lazy([...arrays, ...(hasLambda ? [combiner] : []), MODE], returns, (args, context, _, result) => {
    const combine = hasLambda ? args[count] : structMaker((result as ArrayType).element as StructType);
    return () => {
      const lists = arrays.map((_, i) => args[i]());
      const mode = args[args.length - 1]();
      if (mode === null || lists.includes(null)) return null;
      if (!lists.every(isList)) throw runtimeError("ARRAY_ZIP takes arrays");
      return transformed(
        leadingArray(lists, mode as string),
        (_, i) => combine(...lists.map((list) => list[i as number] ?? null)),
        context,
      );
    };
  });
}

export const ARRAY_ZIP: FunctionDeclaration = scalar(
  "ARRAY_ZIP",
  "Combines two to four arrays, position by position, by a lambda or into structs whose fields are named after the arrays.",
  [2, 3, 4].flatMap((count) => [zipping(count, false), zipping(count, true)]),
);

/** For UNNEST of several arrays, where a NULL array is an empty one. Its arguments are the mode and the arrays. */
export function zipForUnnest(type: ArrayType): ResolvedScalar {
  const combine = structMaker(type.element as StructType);
  return scalarOnDemand("$zip", null, type, ([mode, ...arrays], context) => () => {
    const lists = arrays.map((array) => array() ?? []);
    if (!lists.every(isList)) throw runtimeError("UNNEST takes arrays");
    const leading = leadingArray(lists, String(mode() ?? "NULL"), "UNNEST");
    return transformed(leading, (_, i) => combine(...lists.map((list) => list[i as number] ?? null)), context);
  });
}
