import { type LedgerCache, ledger } from "./ledger.ts";

/** A map that drops its least recently used entries once their weights pass a capacity. */
export class Lru<Key, Item> {
  readonly #entries = new Map<Key, { readonly item: Item; readonly weight: number }>();
  readonly #capacity: number;
  readonly #onEvicted: ((item: Item) => void) | undefined;
  #weight = 0;
  #newest: Key | undefined;

  constructor(capacity: number, onEvicted?: (item: Item) => void) {
    this.#capacity = capacity;
    this.#onEvicted = onEvicted;
  }

  get weight(): number {
    return this.#weight;
  }

  get(key: Key): Item | undefined {
    const entry = this.#entries.get(key);
    if (entry !== undefined && key !== this.#newest) {
      this.#entries.delete(key);
      this.#entries.set(key, entry);
      this.#newest = key;
    }
    return entry?.item;
  }

  /** Zero if there is no such entry. */
  weightOf(key: Key): number {
    return this.#entries.get(key)?.weight ?? 0;
  }

  set(key: Key, item: Item, weight = 1): void {
    this.delete(key);
    if (weight > this.#capacity) return;
    this.#entries.set(key, { item, weight });
    this.#weight += weight;
    this.#newest = key;
    this.shrinkTo(this.#capacity);
  }

  delete(key: Key): void {
    this.#weight -= this.#entries.get(key)?.weight ?? 0;
    this.#entries.delete(key);
  }

  shrinkTo(weight: number): void {
    for (const [oldest, { item }] of this.#entries) {
      if (this.#weight <= weight) break;
      this.delete(oldest);
      this.#onEvicted?.(item);
    }
  }
}

/** The form for a module-level cache: its weights are bytes, which the isolate's ledger counts and may take back. */
export class IsolateLru<Key, Item> extends Lru<Key, Item> implements LedgerCache {
  constructor(capacityBytes: number, onEvicted?: (item: Item) => void) {
    super(capacityBytes, onEvicted);
    ledger.track(this);
  }

  get bytes(): number {
    return this.weight;
  }

  override set(key: Key, item: Item, bytes: number): void {
    super.set(key, item, bytes);
    ledger.balance();
  }
}
