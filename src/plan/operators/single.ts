import { none, type OperatorDefinition } from "./definition.ts";

/** One row with no slots, which every plan starts from. */
export interface Single {
  readonly kind: "single";
}

export const SINGLE_ROW: OperatorDefinition<Single> = {
  map: (single) => single,
  children: none,
  sets: none,
  reads: none,
  volatile: false,
  describe: () => "One row",
};
