import { badRequest, GqlError, type Place } from "../common/errors.ts";
import type { ElementKind } from "../values/value.ts";
import { shown } from "./options.ts";

/** The importer makes these refusals. The command foresees them, so as not to load half of a file. */

export const TAKEN_ID_HINT =
  "If it is another element, keep the files' ids apart with a prefix, such as idPrefix=b: for this one. " +
  "If it is the same one, mode=merge adds to it and mode=upsert replaces it.";

export function takenId(kind: ElementKind, id: string, place: Place): GqlError {
  return new GqlError("constraint_violation", `Another ${kind} has the _id ${shown(id)}`, {
    place,
    hint: TAKEN_ID_HINT,
  });
}

export function unknownNode(id: string, place?: Place): GqlError {
  const hint =
    "Import the nodes first. Or add missingNodes=create to make them, or missingNodes=skip to leave such edges out.";
  return badRequest(`No node has the id ${shown(id)}`, place, hint);
}
