import { Lru } from "../common/lru.ts";
import type { PlannedQuery } from "../plan/statement.ts";
import type { Catalog } from "../storage/graph.ts";
import { typeName } from "../values/type.ts";
import { typeOf } from "../values/type-of.ts";
import type { Value } from "../values/value.ts";
import type { Prepared } from "./prepare.ts";

/** In characters of query text, as for parses. */
const CAPACITY = 96 * 1024;
const ENTRY_OVERHEAD = 64;

const plans = new Lru<string, PlannedQuery>(CAPACITY);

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
): string {
  let key = `${prepared.serial} ${optimize} ${timeZone}`;
  if (catalog !== null) {
    key += ` ${catalog.schemaStamp} ${Math.clz32(catalog.count("node"))} ${Math.clz32(catalog.count("edge"))}`;
  }
  for (const [name, value] of parameters) key += `\n${name.length} ${name} ${typeName(typeOf(value))}`;
  return key;
}

export function findPlan(key: string): PlannedQuery | undefined {
  return plans.get(key);
}

export function keepPlan(key: string, planned: PlannedQuery, prepared: Prepared): void {
  const weight = prepared.textLength + key.length + ENTRY_OVERHEAD;
  if (weight <= CAPACITY / 4) plans.set(key, planned, weight);
}
