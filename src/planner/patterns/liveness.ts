/*
 * Live-variable analysis over a path program: a backward data-flow pass, repeated until nothing changes. In
 * `(a)-[]->+(b WHERE b.k > a.k)`, the register of `a` is live at the edge, since a later test reads it. Without the
 * condition it is dead, so two partial matches at the same node can stand in for each other whatever their `a` is.
 */
import type { Instruction, Register } from "../../plan/path-program.ts";

/**
 * Fills in, for each edge instruction, the registers whose values can still change which way a match goes. Values
 * that are only passed on to the result do not count.
 */
export function withLiveRegisters(instructions: readonly Instruction[]): Instruction[] {
  const live = instructions.map(() => new Set<Register>());
  for (let changed = true; changed; ) {
    changed = false;
    for (let at = instructions.length - 1; at >= 0; at--) {
      const step = instructions[at];
      const later = successors(step, at).flatMap((next) => [...live[next]]);
      const registers = new Set([...later.filter((register) => register !== written(step)), ...read(step)]);
      changed ||= registers.size > live[at].size;
      live[at] = registers;
    }
  }
  return instructions.map((step, at) => (step.op === "edge" ? { ...step, live: [...live[at]] } : step));
}

function successors(step: Instruction, at: number): readonly number[] {
  if (step.op === "branch") return step.targets;
  if (step.op === "repeat") return [at + 1, step.exit];
  return step.op === "accept" ? [] : [at + 1];
}

function read(step: Instruction): Register[] {
  if ("reads" in step) return step.reads.map((variable) => variable.register);
  if ("binding" in step && step.binding.kind === "sameAsRegister") return [step.binding.register];
  return step.op === "repeat" ? [step.count] : [];
}

function written(step: Instruction): Register | null {
  if ("binding" in step && step.binding.kind === "set") return step.binding.register;
  return "register" in step ? step.register : null;
}
