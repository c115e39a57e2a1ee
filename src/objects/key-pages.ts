import type { Page } from "./tenant-rpc.ts";

/** Up to `size` entries under a prefix, each with its key less the prefix. */
export function pageOf<Value>(
  kv: SyncKvStorage,
  prefix: string,
  after: string | undefined,
  size: number,
): Page<[key: string, value: Value]> {
  const listed = [...kv.list<Value>({ prefix, startAfter: prefix + (after ?? ""), limit: size + 1 })];
  const items = listed.slice(0, size).map(([key, value]): [string, Value] => [key.slice(prefix.length), value]);
  return { items, next: listed.length > size ? items[size - 1][0] : undefined };
}
