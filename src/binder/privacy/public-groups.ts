import { invalidQuery, type Place } from "../../common/errors.ts";
import { slotsRead } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type { Logical, LogicalPlan } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";

/**
 * Public groups are shown whatever their size, so the private rows must have no say in which groups there are: the
 * keys must come from tables that outer joins keep whole, and no filter after those joins may read the private side.
 */
export function requirePublicGroups({ input, keys }: Logical<"aggregate">, unit: Expr, place: Place): void {
  if (keys.length === 0 || arePublic(input, slotsRead(keys.map(({ value }) => value)), slotsRead([unit]))) return;
  const hint =
    "Write FROM private RIGHT JOIN (SELECT DISTINCT key FROM public) USING (key), with no WHERE on the private rows.";
  throw invalidQuery(
    "With PUBLIC_GROUPS, the keys of GROUP BY must come from an outer join's public side",
    place,
    hint,
  );
}

/** `deciding` are the slots that decide which groups there are. */
function arePublic(plan: LogicalPlan, deciding: ReadonlySet<Slot>, unit: ReadonlySet<Slot>): boolean {
  if (plan.kind === "filter") return arePublic(plan.input, deciding.union(slotsRead([plan.condition])), unit);
  if (plan.kind === "extend") {
    const sources = (slots: ReadonlySet<Slot>): Set<Slot> =>
      plan.assignments.reduceRight(
        (all, { slot, value }) => (all.has(slot) ? all.union(slotsRead([value])) : all),
        new Set(slots),
      );
    return arePublic(plan.input, sources(deciding), sources(unit));
  }
  if (plan.kind !== "join" || (plan.type !== "left" && plan.type !== "right")) return false;
  const [kept, padded] = plan.type === "left" ? [plan.input, plan.right] : [plan.right, plan.input];
  const [keptSlots, paddedSlots] = [new Set(definedSlots(kept)), new Set(definedSlots(padded))];
  return deciding.isDisjointFrom(paddedSlots) && (unit.isDisjointFrom(keptSlots) || arePublic(kept, deciding, unit));
}
