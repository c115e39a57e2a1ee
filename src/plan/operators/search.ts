import { type PathOperator, slotsCheckedBy, slotsSetBy } from "../hop.ts";
import type { PathProgram } from "../path-program.ts";
import type { Selector } from "../pattern.ts";
import { inputOnly, mapOptional, mapValue, type OperatorDefinition, present, slotOf } from "./definition.ts";

/** Any other path pattern, run as an automaton. */
export interface Search extends PathOperator {
  readonly kind: "search";
  readonly program: PathProgram;
  readonly selector: Selector | null;
}

export const SEARCH: OperatorDefinition<Search> = {
  map(search, map) {
    const input = map.plan(search.input);
    const instructions = search.program.instructions.map((step) => ("value" in step ? mapValue(step, map) : step));
    const endTest = mapOptional(search.endTest, map);
    return { ...search, input, endTest, program: { ...search.program, instructions } };
  },
  children: inputOnly,
  sets({ to, program, pathSlot }) {
    const variables = [
      ...program.outputs,
      ...program.instructions.flatMap((step) => ("reads" in step ? step.reads : [])),
    ];
    return [...slotsSetBy(to), ...variables.map(slotOf), ...present(pathSlot)];
  },
  reads({ from, to, program }) {
    const bindings = program.instructions.flatMap((step) => ("binding" in step ? [step.binding] : []));
    const joined = bindings.flatMap((binding) => (binding.kind === "sameAsSlot" ? [binding.slot] : []));
    return [from, ...slotsCheckedBy(to), ...joined];
  },
  volatile: false,
  describe: ({ selector, from, to }, printer) =>
    `Path search${selector === null ? "" : ` ${describeSelector(selector)}`} from (${printer.slot(from)}) to ${printer.node(to)}`,
};

function describeSelector({ by, groups, count }: Selector): string {
  return `${by === "cost" ? "cheapest" : "shortest"} ${count}${groups ? " groups" : ""}`;
}
