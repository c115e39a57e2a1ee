// A map field reads as an array of STRUCT<key, value>.
import { runtimeError } from "../../common/errors.ts";
import { groupKey } from "../../values/hash.ts";
import { MAP_ENTRY_NAMES } from "../../values/protos/field.ts";
import { sizeOf } from "../../values/size.ts";
import { excerpt } from "../../values/strings.ts";
import { BOOL, type Type } from "../../values/type.ts";
import { StructValue, type Value } from "../../values/value.ts";
import { exactJson } from "../../values/wire/exact-json.ts";
import type { CallContext, ResolvedScalar } from "../callable.ts";
import { scalarOnDemand } from "../on-demand.ts";

type Entries = readonly (StructValue | null)[];

/** As on the wire, the last entry for a key wins. */
function entryFor({ budget, dialect }: CallContext, entries: Entries, key: Value): StructValue | undefined {
  budget.step(entries.length);
  const wanted = groupKey(key, dialect);
  const matches = (entry: StructValue | null): boolean =>
    entry !== null && groupKey(entry.values[0], dialect) === wanted;
  return key === null ? undefined : (entries.findLast(matches) ?? undefined);
}

export const MAP_CONTAINS_KEY = scalarOnDemand("PROTO_MAP_CONTAINS_KEY", null, BOOL, ([map, key], context) => () => {
  const entries = map() as Entries | null;
  return entries && entryFor(context, entries, key()) !== undefined;
});

/** `map[KEY(key)]`, and `map[SAFE_KEY(key)]`, which gives NULL for a key that is missing. */
export function mapSubscript(type: Type, isSafe: boolean): ResolvedScalar {
  return scalarOnDemand(isSafe ? "$safe_key" : "$key", null, type, ([map, key], context) => () => {
    const [entries, sought] = [map() as Entries | null, key()];
    if (entries === null || sought === null) return null;
    const entry = entryFor(context, entries, sought);
    if (entry !== undefined || isSafe) return entry?.values[1] ?? null;
    throw runtimeError(`The map has no key ${excerpt(exactJson(sought))}`, "SAFE_KEY gives NULL instead.");
  });
}

/** Its arguments are a map, and then keys and values in turn. */
export function mapModifier(type: Type): ResolvedScalar {
  return scalarOnDemand("PROTO_MODIFY_MAP", null, type, ([map, ...pairs], { budget, dialect }) => () => {
    const original = ((map() ?? []) as Entries).filter((entry) => entry !== null);
    const entries = new Map(original.map((entry) => [groupKey(entry.values[0], dialect), entry]));
    const changed = new Set<unknown>();
    for (let at = 0; at < pairs.length; at += 2) {
      const [key, value] = [pairs[at](), pairs[at + 1]()];
      const grouped = groupKey(key, dialect);
      if (key === null) throw runtimeError("A key of PROTO_MODIFY_MAP cannot be NULL");
      if (changed.has(grouped)) throw runtimeError(`PROTO_MODIFY_MAP has the key ${excerpt(exactJson(key))} twice`);
      changed.add(grouped);
      if (value === null) entries.delete(grouped);
      else entries.set(grouped, new StructValue(MAP_ENTRY_NAMES, [key, value]));
    }
    const result = [...entries.values()];
    budget.allowValue(sizeOf(result));
    return result;
  });
}
