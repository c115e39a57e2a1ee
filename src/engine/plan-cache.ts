import { type CompositeKey, compositeKey, type KeyPart } from "../common/keys.ts";
import { IsolateLru } from "../common/lru.ts";
import type { PlannedQuery } from "../plan/statement.ts";
import type { Catalog } from "../storage/graph.ts";
import { typeKey } from "../values/type.ts";
import { typeOf } from "../values/type-of.ts";
import type { Value } from "../values/value.ts";
import { stringBytes } from "./heap-size.ts";
import type { Prepared } from "./prepare.ts";

export interface CompiledQuery {
  readonly planned: PlannedQuery;
  /** The memory that the plan keeps alive. */
  readonly bytes: number;
  /** Whether some of the statement's literals are parameters of the plan. */
  readonly takesLiterals: boolean;
}

const CAPACITY_BYTES = 8 * 1024 * 1024;
const PIN_CAPACITY_BYTES = 512 * 1024;
const ENTRY_BYTES = 160;
const POSITION_BYTES = 8;

const plans = new IsolateLru<CompositeKey, CompiledQuery>(CAPACITY_BYTES);
/** For a key whose plans depend on some literals, the positions of those. Their values complete the key. */
const pins = new IsolateLru<CompositeKey, readonly number[]>(PIN_CAPACITY_BYTES);

/**
 * All that a plan depends on, but for pinned literals. The schema's stamp keeps graphs, and so tenants, apart. Sizes
 * count to the nearest power of two, so a query is planned again once its graph has doubled.
 */
export function planKey(
  { id, dialect }: Prepared,
  parameters: ReadonlyMap<string, Value>,
  timeZone: string,
  optimize: boolean,
  catalog: Catalog | null,
): CompositeKey {
  const schema = catalog && [catalog.schemaStamp, Math.clz32(catalog.count("node")), Math.clz32(catalog.count("edge"))];
  const types: KeyPart[] = [];
  for (const [name, value] of parameters) types.push(name, typeKey(typeOf(value)));
  return compositeKey(id, dialect, optimize, timeZone, schema, types);
}

export function findPlan(key: CompositeKey, prepared: Prepared): CompiledQuery | undefined {
  const forAnyLiterals = plans.get(key);
  if (forAnyLiterals !== undefined) return forAnyLiterals;
  const pinned = pins.get(key);
  return pinned && plans.get(pinnedKey(key, pinned, prepared));
}

export function keepPlan(
  key: CompositeKey,
  prepared: Prepared,
  compiled: CompiledQuery,
  pinned: readonly number[],
): void {
  // One literal's value can decide whether another is read, so the positions add up.
  const positions = [...new Set([...(pins.get(key) ?? []), ...pinned])];
  const fullKey = positions.length === 0 ? key : pinnedKey(key, positions, prepared);
  const bytes = ENTRY_BYTES + stringBytes(fullKey) + compiled.bytes;
  if (bytes > CAPACITY_BYTES / 4) return;
  if (positions.length > 0)
    pins.set(key, positions, ENTRY_BYTES + stringBytes(key) + POSITION_BYTES * positions.length);
  plans.set(fullKey, compiled, bytes);
}

function pinnedKey(key: CompositeKey, positions: readonly number[], { shape }: Prepared): CompositeKey {
  const texts = positions.map((position) => {
    const bound = shape?.literals[position].bound;
    return bound?.digits ?? String(bound?.value);
  });
  return compositeKey(key, positions, texts);
}
