import { runtimeError } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";
import { ANY, arrayOf, STRING, structOf, type Type } from "../../values/type.ts";
import { isList, StructValue, type Value } from "../../values/value.ts";
import { type FunctionDeclaration, lazy, named, type Overload, oneOf, type Parameter, scalar } from "../declare.ts";
import { transformed } from "./search.ts";

type List = readonly Value[];

const MODE = named("mode", STRING, "STRICT");

/** The array whose length the result has. */
function leadingArray(lists: readonly List[], mode: string): List {
  const sorted = lists.toSorted((a, b) => a.length - b.length);
  const [shortest, longest] = [sorted[0], sorted[sorted.length - 1]];
  switch (mode.toUpperCase()) {
    case "TRUNCATE":
      return shortest;
    case "PAD":
      return longest;
    case "STRICT":
      if (shortest.length === longest.length) return longest;
      throw runtimeError("The arrays of ARRAY_ZIP differ in length", "Add mode => 'PAD' or mode => 'TRUNCATE'.");
    default:
      throw runtimeError(`The mode of ARRAY_ZIP must be STRICT, TRUNCATE or PAD, not '${excerpt(mode)}'`);
  }
}

function zipping(count: number, hasLambda: boolean): Overload {
  const arrays = new Array<Parameter>(count).fill(oneOf("ARRAY"));
  const names = arrays.map(() => "");
  const elementTypes = (types: readonly Type[]): Type[] =>
    types.slice(0, count).map((type) => (type.kind === "ARRAY" ? type.element : ANY));
  const combiner: Parameter = { type: ANY, lambda: { least: count, parameterTypes: elementTypes } };
  const returns = (types: readonly Type[]): Type =>
    arrayOf(hasLambda ? types[count] : structOf(elementTypes(types).map((type) => ({ name: "", type }))));
  return lazy([...arrays, ...(hasLambda ? [combiner] : []), MODE], returns, (args, context) => {
    const combine = hasLambda ? args[count] : (...items: Value[]): Value => new StructValue(names, items);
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
  "Combines two to four arrays, position by position, into structs with unnamed fields or by a lambda.",
  [2, 3, 4].flatMap((count) => [zipping(count, false), zipping(count, true)]),
);
