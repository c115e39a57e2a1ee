import type { ElementKind } from "../../values/value.ts";
import { ABSENT } from "../graph.ts";
import { hashText } from "../hash.ts";
import { bucketOf, type IdEntry, IdPage, idEntryBytes } from "../pages/id-page.ts";
import { layoutOf } from "../pages/spaces.ts";
import type { Draft } from "./draft.ts";

const BUCKET_BYTES = 6 * 1024;
const WAITING_ENTRY_BYTES = 64;

/** Collects changes to the table from given `_id` to element, and merges them into each bucket once. */
export class IdTableWriter {
  readonly #draft: Draft;
  readonly #kind: ElementKind;
  /** ABSENT is a removal. */
  readonly #waiting = new Map<string, number>();
  #waitingBytes = 0;
  #growth = 0;

  constructor(draft: Draft, kind: ElementKind) {
    this.#draft = draft;
    this.#kind = kind;
  }

  /** Undefined if the stored table has the answer. */
  find(externalId: string): number | undefined {
    return this.#waiting.size === 0 ? undefined : this.#waiting.get(externalId);
  }

  set(externalId: string, id: number): void {
    this.#waiting.set(externalId, id);
    this.#growth += id === ABSENT ? -idEntryBytes(externalId) : idEntryBytes(externalId);
    this.#waitingBytes += WAITING_ENTRY_BYTES + externalId.length;
    if (this.#waitingBytes > this.#draft.memoryBytes * 0.75) this.settle();
  }

  settle(): void {
    if (this.#waiting.size === 0) return;
    const { catalog } = this.#draft.pages;
    const totals = catalog.totals[this.#kind];
    const before = totals.idBuckets;
    totals.idBytes += this.#growth;
    totals.idBuckets = Math.max(before, Math.ceil(totals.idBytes / BUCKET_BYTES));
    const changes = Map.groupBy(this.#waiting.keys(), (externalId) =>
      bucketOf(hashText(externalId, catalog.idSeed), before),
    );
    for (let added = before; added < totals.idBuckets; added++) {
      const split = bucketOf(added, before);
      changes.set(split, changes.get(split) ?? []);
    }
    for (const [bucket, externalIds] of changes) this.#rewrite(bucket, externalIds, totals.idBuckets);
    this.#waiting.clear();
    this.#waitingBytes = 0;
    this.#growth = 0;
  }

  #rewrite(bucket: number, changed: readonly string[], buckets: number): void {
    const { pages } = this.#draft;
    const space = layoutOf(this.#kind).ids;
    const page = pages.peek(space, bucket);
    const updates = changed.map((externalId): IdEntry => {
      return {
        externalId,
        hash: hashText(externalId, pages.catalog.idSeed),
        id: this.#waiting.get(externalId) ?? ABSENT,
      };
    });
    const replaced = new Set(updates.map(({ externalId, hash }) => page.find(externalId, hash)));
    const entries = [
      ...page.entries().filter(({ id }) => !replaced.has(id)),
      ...updates.filter(({ id }) => id !== ABSENT),
    ];
    pages.budget.step(3 * entries.length);
    const byBucket = Map.groupBy(entries, ({ hash }) => bucketOf(hash, buckets));
    byBucket.set(bucket, byBucket.get(bucket) ?? []);
    for (const [number, members] of byBucket) {
      this.#draft.put(space, number, IdPage.of(members));
      this.#draft.relieve();
    }
  }
}
