import { pack, unpack } from "../pages/msgpack.ts";
import { type PageImage, storageKey } from "../pages/spaces.ts";
import type { Counters } from "./kv.ts";
import { type Records, recordKeyOf } from "./records.ts";

export const JOURNAL_PREFIX = "j/";

/** Large enough that a journal adds few keys, small enough that fetching one old page stays cheap. */
const BATCH_BYTES = 128 * 1024;
const IMAGE_OVERHEAD = 32;

/** Old images held in memory by all graphs in this isolate. */
let isolateBytes = 0;

/** Old images of some pages that one transaction overwrote. */
class Batch {
  /** Null: there was no such page. Undefined: the image is in the record. */
  readonly images = new Map<number, Uint8Array | null | undefined>();
  bytes = 0;
  record: string | null = null;
  holders = 0;
}

/** An open reader's claim on the pages of its commit. */
export class Pin {
  /** Where each page that has changed since then is kept. */
  readonly replaced = new Map<number, Batch>();
}

export interface PageWrite {
  readonly key: number;
  readonly bytes: Uint8Array | null;
  /** False if the same transaction has written the page before. */
  readonly first: boolean;
}

/**
 * Overwrites pages, and keeps their old images for as long as someone needs them: a transaction that may yet be undone,
 * or a reader of an earlier commit. A record's key names the commit that it leads to, so one that outlives a crash is
 * replayed if the catalogue has not reached that commit, and otherwise just deleted.
 */
export class Journal {
  readonly #records: Records;
  readonly #memoryBytes: number;
  readonly #pins = new Set<Pin>();
  /** The committed images of pages that the unfinished transaction has overwritten. */
  readonly #undo = new Map<number, Batch>();
  /** Batches made inside the commit under way. */
  #committing: Batch[] | null = null;
  readonly #garbage = new Set<string>();
  #recordCount = 0;

  constructor(records: Records, memoryBytes: number) {
    this.#records = records;
    this.#memoryBytes = memoryBytes;
  }

  /** Clears up after a process that died. `commit` is the catalogue's. */
  recover(commit: number, counters: Counters): void {
    const records = new Set(Array.from(this.#records.keys(JOURNAL_PREFIX, counters), recordKeyOf));
    for (const record of records) {
      const images = this.#readRecord(record, counters);
      const committed = Number(record.split("/")[1]) <= commit;
      this.#replay(record, committed ? [] : images, counters);
    }
  }

  /** Whether storage holds an unfinished transaction's version of the page. */
  isOverwritten(key: number): boolean {
    return this.#undo.has(key);
  }

  /** The page at the pin's commit, or with no pin at the latest. */
  read(key: number, pin: Pin | null, counters: Counters): Uint8Array | null {
    const batch = pin?.replaced.get(key) ?? this.#undo.get(key);
    if (batch === undefined) return this.readUncommitted(key, counters);
    const image = batch.images.get(key);
    if (image !== undefined) return image;
    const stored = new Map(this.#readRecord(batch.record as string, counters)).get(key);
    return new Uint8Array(stored as Uint8Array);
  }

  readUncommitted(key: number, counters: Counters): Uint8Array | null {
    return this.#records.read(storageKey(key), counters);
  }

  pin(): Pin {
    const pin = new Pin();
    this.#pins.add(pin);
    return pin;
  }

  unpin(pin: Pin, counters: Counters): void {
    if (!this.#pins.delete(pin) || pin.replaced.size === 0) return;
    for (const batch of pin.replaced.values()) this.#release(batch);
    pin.replaced.clear();
    this.#sweep(counters);
  }

  /** Writes pages of the transaction that leads to `commit`. Outside `commit()`, they can be undone. */
  write(pages: readonly PageWrite[], commit: number, counters: Counters): void {
    if (this.#committing !== null) {
      this.#overwrite(pages, this.#committing, commit, counters);
      return;
    }
    const batches: Batch[] = [];
    this.#records.atomically(() => this.#overwrite(pages, batches, commit, counters));
    for (const batch of batches) for (const key of batch.images.keys()) this.#undo.set(key, batch);
  }

  /** Runs a transaction's last writes atomically. They need no undo records, however many they are. */
  commit(work: () => void, counters: Counters): void {
    const batches: Batch[] = [];
    this.#committing = batches;
    try {
      this.#records.atomically(work);
    } catch (error) {
      for (const batch of batches) if (batch.record === null) isolateBytes -= batch.bytes;
      throw error;
    } finally {
      this.#committing = null;
    }
    for (const batch of new Set([...this.#undo.values(), ...batches])) this.#handToReaders(batch);
    this.#undo.clear();
    this.#sweep(counters);
  }

  /** Restores what the unfinished transaction overwrote. If this fails, reads stay right and it can be run again. */
  undo(counters: Counters): void {
    for (const batch of new Set(this.#undo.values())) {
      const record = batch.record as string;
      this.#replay(record, this.#readRecord(record, counters), counters);
      for (const key of batch.images.keys()) this.#undo.delete(key);
    }
  }

  /** For when storage has been emptied: lets go of every image without touching it. */
  abandon(): void {
    for (const pin of this.#pins) for (const batch of pin.replaced.values()) this.#release(batch);
    this.#pins.clear();
    this.#undo.clear();
    this.#garbage.clear();
  }

  #overwrite(pages: readonly PageWrite[], batches: Batch[], commit: number, counters: Counters): void {
    let batch = new Batch();
    for (const { key, bytes, first } of pages) {
      if (first && this.#isWanted(key)) {
        const image = this.readUncommitted(key, counters);
        batch.images.set(key, image);
        batch.bytes += IMAGE_OVERHEAD + (image?.length ?? 0);
      }
      this.#records.write(storageKey(key), bytes, counters);
      if (batch.bytes < BATCH_BYTES) continue;
      batches.push(this.#keep(batch, commit, counters));
      batch = new Batch();
    }
    if (batch.bytes > 0) batches.push(this.#keep(batch, commit, counters));
  }

  #isWanted(key: number): boolean {
    if (this.#committing === null) return true;
    for (const pin of this.#pins) if (!pin.replaced.has(key)) return true;
    return false;
  }

  #keep(batch: Batch, commit: number, counters: Counters): Batch {
    if (this.#committing !== null && isolateBytes + batch.bytes <= this.#memoryBytes) {
      isolateBytes += batch.bytes;
      return batch;
    }
    batch.record = `${JOURNAL_PREFIX}${commit}/${this.#recordCount++}`;
    this.#records.write(batch.record, pack([...batch.images]), counters);
    for (const [key, image] of batch.images) if (image !== null) batch.images.set(key, undefined);
    return batch;
  }

  #handToReaders(batch: Batch): void {
    batch.holders = 1;
    for (const pin of this.#pins) {
      for (const key of batch.images.keys()) {
        if (pin.replaced.has(key)) continue;
        pin.replaced.set(key, batch);
        batch.holders++;
      }
    }
    this.#release(batch);
  }

  #release(batch: Batch): void {
    if (--batch.holders > 0) return;
    if (batch.record === null) isolateBytes -= batch.bytes;
    else this.#garbage.add(batch.record);
  }

  #sweep(counters: Counters): void {
    if (this.#garbage.size === 0) return;
    try {
      this.#records.atomically(() => {
        for (const record of this.#garbage) this.#records.write(record, null, counters);
      });
      this.#garbage.clear();
    } catch {
      // The commit or read that got here has succeeded. The next sweep, or the next start, deletes these records.
    }
  }

  #readRecord(record: string, counters: Counters): PageImage[] {
    const bytes = this.#records.read(record, counters);
    if (bytes === null) throw new Error(`The journal record ${record} is missing`);
    return unpack<PageImage[]>(bytes);
  }

  #replay(record: string, images: readonly PageImage[], counters: Counters): void {
    this.#records.atomically(() => {
      for (const [key, image] of images) {
        // The read finds any further parts of the version being replaced.
        if (this.readUncommitted(key, counters) === null && image === null) continue;
        this.#records.write(storageKey(key), image, counters);
      }
      this.#records.write(record, null, counters);
    });
  }
}
