import { type CompositeKey, compositeKey, type KeyPart } from "../common/keys.ts";
import { Lru } from "../common/lru.ts";
import type { PlannedQuery } from "../plan/statement.ts";
import type { Catalog } from "../storage/graph.ts";
import { typeKey } from "../values/type.ts";
import { typeOf } from "../values/type-of.ts";
import type { Value } from "../values/value.ts";
import type { Prepared } from "./prepare.ts";

/** In characters of query text, as for parses. */
const CAPACITY = 96 * 1024;
const ENTRY_OVERHEAD = 64;

const plans = new Lru<CompositeKey, PlannedQuery>(CAPACITY);

/**
 * All that a plan depends on. The schema's stamp keeps graphs, and so tenants, apart. Sizes count to the nearest power
 * of two, so a query is planned again once its graph has doubled.
 */
export function planKey(
  prepared: Prepared,
  parameters: ReadonlyMap<string, Value>,
  timeZone: string,
  optimize: boolean,
  catalog: Catalog | null,
): CompositeKey {
  const schema = catalog && [catalog.schemaStamp, Math.clz32(catalog.count("node")), Math.clz32(catalog.count("edge"))];
  const types: KeyPart[] = [];
  for (const [name, value] of parameters) types.push(name, typeKey(typeOf(value)));
  return compositeKey(prepared.serial, optimize, timeZone, schema, types);
}

export function findPlan(key: CompositeKey): PlannedQuery | undefined {
  return plans.get(key);
}

export function keepPlan(key: CompositeKey, planned: PlannedQuery, prepared: Prepared): void {
  const weight = prepared.textLength + key.length + ENTRY_OVERHEAD;
  if (weight <= CAPACITY / 4) plans.set(key, planned, weight);
}
