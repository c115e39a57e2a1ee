import type { Plan } from "../plan.ts";
import { none, type OperatorDefinition, passedOn } from "./definition.ts";

/** A lateral join: runs `body`, which starts from `single`, for each input row. `optional` pads with NULLs. */
export interface Apply<Input extends Plan> {
  readonly kind: "apply";
  readonly input: Input;
  readonly body: Input;
  readonly optional: boolean;
}

export const APPLY: OperatorDefinition<Apply<Plan>> = {
  map: (apply, map) => ({ ...apply, input: map.plan(apply.input), body: map.plan(apply.body) }),
  children: ({ input, body }) => [passedOn(input), { plan: body, visible: true, repeated: true }],
  sets: none,
  reads: none,
  volatile: false,
  describe: ({ optional }) => (optional ? "Optional, for each row" : "For each row"),
};
