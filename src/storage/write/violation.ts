import { GqlError } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";
import type { ElementKind } from "../../values/value.ts";

/** A broken constraint. It names the elements to blame, the likeliest first, so that an import can find their line. */
export class Violation extends GqlError {
  readonly kind: ElementKind;
  readonly culprits: readonly number[];

  constructor(message: string, kind: ElementKind, culprits: readonly number[]) {
    super("constraint_violation", message);
    this.kind = kind;
    this.culprits = culprits;
  }
}

export class TakenId extends Violation {
  constructor(externalId: string, kind: ElementKind, id: number) {
    super(`Another ${kind} has the _id ${JSON.stringify(excerpt(externalId))}`, kind, [id]);
  }
}
