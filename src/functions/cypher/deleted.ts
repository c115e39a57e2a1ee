import { runtimeError } from "../../common/errors.ts";
import type { Type } from "../../values/type.ts";
import { EdgeRef, NodeRef } from "../../values/value.ts";
import type { ResolvedScalar } from "../callable.ts";
import { scalarOnDemand } from "../on-demand.ts";

/** Gives its argument, unless that is an element which the statement has deleted. */
export function unlessDeleted(type: Type): ResolvedScalar {
  return scalarOnDemand("$unless_deleted", type.kind, type, ([operand], context) => () => {
    const value = operand();
    const isNode = value instanceof NodeRef;
    if (!isNode && !(value instanceof EdgeRef)) return value;
    const kind = isNode ? "node" : "edge";
    if (!context.isDeleted(kind, isNode ? value.node : value.edge)) return value;
    throw runtimeError(`This ${kind} has been deleted`, "Read what you need of it in a WITH before the DELETE.");
  });
}
