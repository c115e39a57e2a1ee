import type { Expr, Slot } from "./expression.ts";
import type { Arrival } from "./graph-operator.ts";
import type { Plan } from "./operator.ts";
import type { PatternPart } from "./pattern.ts";
import type { WriteAction } from "./write.ts";

/** The slots that hold a row of this plan. */
export function definedSlots(plan: Plan): Slot[] {
  const slots: Slot[] = [];
  for (let current: Plan | null = plan; current !== null; current = passedInput(current)) {
    slots.push(...ownSlots(current));
    if (current.kind === "apply") slots.push(...definedSlots(current.body));
    if (current.kind === "join") slots.push(...definedSlots(current.right));
  }
  return slots;
}

function passedInput(plan: Plan): Plan | null {
  return "input" in plan && plan.kind !== "aggregate" ? plan.input : null;
}

/** The slots that this operator itself sets. */
export function ownSlots(plan: Plan): readonly Slot[] {
  switch (plan.kind) {
    case "match": {
      const mentioned = plan.pattern.paths.flatMap((path) => patternSlots(path.body));
      return [...new Set(mentioned).difference(new Set(plan.pattern.imported))];
    }
    case "extend":
      return plan.assignments.map(slotOf);
    case "unnest":
      return present(plan.slot, plan.offsetSlot);
    case "aggregate":
      return [...plan.keys.map(slotOf), ...plan.calls.map(slotOf), ...present(plan.groupingSets?.slot)];
    case "window":
      return plan.calls.map(slotOf);
    case "setOperation":
    case "tableScan":
      return plan.slots;
    case "recursive":
      return [...plan.slots, ...present(plan.depth?.slot)];
    case "sample":
      return present(plan.weightSlot);
    case "write":
      return plan.actions.flatMap(actionSlots);
    case "scan":
      return [plan.slot];
    case "endpoints":
      return arrivals([plan.left, plan.right], false);
    case "expand":
      return [...arrivals([plan.to], false), ...present(plan.edge, plan.countSlot)];
    case "traverse": {
      const { near, edge, far } = plan.hop;
      const results = [...plan.lists.map(slotOf), ...present(plan.pathSlot, plan.countSlot)];
      return [...arrivals([plan.to], false), ...near, edge, ...far, ...results];
    }
    case "search": {
      const { instructions, outputs } = plan.program;
      const variables = [...outputs, ...instructions.flatMap((step) => ("reads" in step ? step.reads : []))];
      return [...arrivals([plan.to], false), ...variables.map(slotOf), ...present(plan.pathSlot)];
    }
    case "factor":
      return present(plan.countSlot);
    default:
      return [];
  }
}

/** The slots that this operator reads without an expression. */
export function directReads(plan: Plan): readonly Slot[] {
  switch (plan.kind) {
    case "match":
      return plan.pattern.imported;
    case "aggregate":
    case "factor":
      return plan.weights ?? [];
    case "endpoints":
      return [plan.edge, ...arrivals([plan.left, plan.right], true)];
    case "expand":
      return [plan.from, ...arrivals([plan.to], true), ...plan.differentFrom];
    case "traverse":
      return [plan.from, ...arrivals([plan.to], true)];
    case "search": {
      const bindings = plan.program.instructions.flatMap((step) => ("binding" in step ? [step.binding] : []));
      const joined = bindings.flatMap((binding) => (binding.kind === "sameAsSlot" ? [binding.slot] : []));
      return [plan.from, ...arrivals([plan.to], true), ...joined];
    }
    default:
      return [];
  }
}

/** The slots that an expression sets for its own body. */
export function localSlots(expr: Expr): readonly Slot[] {
  if (expr.kind === "let") return [expr.slot];
  return expr.kind === "lambda" ? expr.parameters : [];
}

/** Every element, list and path slot in a part of a pattern. */
export function patternSlots(part: PatternPart): Slot[] {
  if (part.kind === "union") return part.branches.flatMap(patternSlots);
  if (part.kind !== "group") return [part.slot];
  const lists = part.quantifier?.lists.map((variable) => variable.list) ?? [];
  return [...part.parts.flatMap(patternSlots), ...lists, ...present(part.pathSlot)];
}

function actionSlots(action: WriteAction): Slot[] {
  if (action.kind === "merge") return [...definedSlots(action.search), ...action.create.flatMap(actionSlots)];
  return "slot" in action ? [action.slot] : [];
}

function arrivals(candidates: readonly Arrival[], bound: boolean): Slot[] {
  return candidates.filter((arrival) => arrival.bound === bound).map(slotOf);
}

function slotOf(holder: { readonly slot: Slot }): Slot {
  return holder.slot;
}

function present(...slots: (Slot | null | undefined)[]): Slot[] {
  return slots.filter((slot) => typeof slot === "number");
}
