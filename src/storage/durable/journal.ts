import { ledger } from "../../common/ledger.ts";
import { JournalRecords, type PageImage } from "./journal-records.ts";
import type { Counters } from "./kv.ts";
import type { Records } from "./records.ts";

/** Large enough that a journal adds few keys, small enough that fetching one old page stays cheap. */
const BATCH_BYTES = 128 * 1024;
const IMAGE_OVERHEAD = 32;

/** The journals that hold old images in memory. They are weak, since an object can be evicted with readers open. */
const holders = new Set<WeakRef<Journal>>();

function isolateImageBytes(): number {
  let bytes = 0;
  for (const holder of holders) {
    const held = holder.deref()?.imageBytes ?? 0;
    if (held === 0) holders.delete(holder);
    bytes += held;
  }
  return bytes;
}

ledger.track({
  get bytes(): number {
    return isolateImageBytes();
  },
  // Open readers need them, and `snapshotBytes` keeps them few.
  shrinkTo: () => {},
});

/** Old images of some pages that one transaction overwrote. */
class Batch {
  /** Null: there was no such page. Undefined: the image is in the record. */
  readonly images = new Map<number, Uint8Array | null | undefined>();
  bytes = 0;
  record: number | null = null;
  holders = 0;
}

/** An open reader's claim on the pages of its commit. */
export class Pin {
  readonly commit: number;
  /** Where each page that has changed since then is kept. */
  readonly replaced = new Map<number, Batch>();

  constructor(commit: number) {
    this.commit = commit;
  }
}

export interface PageWrite {
  readonly key: number;
  readonly bytes: Uint8Array | null;
  /** What it replaces: a committed page, nothing, or what the same transaction wrote before. */
  readonly replaces: "committed" | "nothing" | "own";
}

/**
 * An undo journal. It overwrites pages, and keeps their old images for as long as someone needs them: a transaction
 * that may yet be undone, or a reader of an earlier commit.
 *
 * Say the graph is at commit 7, and a large import writes page P early. P's old image goes into a journal record for
 * commit 8, in the same atomic step. If the process then dies, the next one finds the catalogue still at 7, and puts
 * the image back. If it finds 8, it just deletes the record.
 */
export class Journal {
  readonly stored: JournalRecords;
  /** Of the old images that it holds in memory. */
  imageBytes = 0;
  /** Set while storage and this are changed together. Between requests it means that one was terminated meanwhile. */
  isMidStep = false;
  readonly #weakly = new WeakRef(this);
  readonly #records: Records;
  readonly #memoryBytes: number;
  readonly #pins = new Set<Pin>();
  /** The committed images of pages that the unfinished transaction has overwritten. */
  readonly #undo = new Map<number, Batch>();
  /** Batches made inside the commit under way. */
  #committing: Batch[] | null = null;
  readonly #garbage = new Set<number>();

  constructor(records: Records, memoryBytes: number) {
    this.stored = new JournalRecords(records);
    this.#records = records;
    this.#memoryBytes = memoryBytes;
  }

  /** Clears up after a process that died. `commit` is the catalogue's. */
  recover(commit: number, counters: Counters): void {
    for (const [record, leadsTo] of this.stored.commits) {
      this.#records.findParts(record, counters);
      this.#replay(record, leadsTo > commit ? this.stored.read(record, counters) : [], counters);
    }
  }

  /** Whether any open reader sees a commit before this one. */
  hasReadersBefore(commit: number): boolean {
    return this.#pins.values().some((pin) => pin.commit < commit);
  }

  /** Whether storage holds an unfinished transaction's version of the page. */
  isOverwritten(key: number): boolean {
    return this.#undo.has(key);
  }

  /** The page at the pin's commit, or with no pin at the latest. */
  read(key: number, pin: Pin | null, counters: Counters): Uint8Array | null {
    const batch = pin?.replaced.get(key) ?? this.#undo.get(key);
    if (batch === undefined) return this.#records.read(key, counters);
    const image = batch.images.get(key);
    if (image !== undefined) return image;
    const stored = new Map(this.stored.read(batch.record as number, counters)).get(key);
    return new Uint8Array(stored as Uint8Array);
  }

  pin(commit: number): Pin {
    const pin = new Pin(commit);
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
    this.#step(() => {
      this.stored.atomically(() => this.#overwrite(pages, batches, commit, counters), counters);
      for (const batch of batches) for (const key of batch.images.keys()) this.#undo.set(key, batch);
    });
  }

  /**
   * Runs a transaction's last writes atomically. They need no undo records, however many they are. `committed` runs
   * before anything else is written.
   */
  commit(work: () => void, committed: () => void, counters: Counters): void {
    const batches: Batch[] = [];
    this.#committing = batches;
    try {
      this.#step(() => this.stored.atomically(work, counters));
    } catch (error) {
      for (const batch of batches) if (batch.record === null) this.imageBytes -= batch.bytes;
      throw error;
    } finally {
      this.#committing = null;
    }
    committed();
    for (const batch of new Set([...this.#undo.values(), ...batches])) this.#handToReaders(batch);
    this.#undo.clear();
    this.#sweep(counters);
  }

  /** Restores what the unfinished transaction overwrote. If this fails, reads stay right and it can be run again. */
  undo(counters: Counters): void {
    for (const batch of new Set(this.#undo.values())) {
      const record = batch.record as number;
      this.#step(() => {
        this.#replay(record, this.stored.read(record, counters), counters);
        for (const key of batch.images.keys()) this.#undo.delete(key);
      });
    }
  }

  /** For a graph that is dropped, or is to be opened afresh: lets go of every image without touching storage. */
  abandon(): void {
    this.imageBytes = 0;
    this.#pins.clear();
    this.#undo.clear();
    this.#garbage.clear();
  }

  #step(work: () => void): void {
    this.isMidStep = true;
    try {
      work();
    } finally {
      this.isMidStep = false;
    }
  }

  #overwrite(pages: readonly PageWrite[], batches: Batch[], commit: number, counters: Counters): void {
    let batch = new Batch();
    for (const { key, bytes, replaces } of pages) {
      if (replaces !== "own" && this.#isWanted(key)) {
        const image = replaces === "nothing" ? null : this.#records.require(key, counters);
        batch.images.set(key, image);
        batch.bytes += IMAGE_OVERHEAD + (image?.length ?? 0);
      }
      this.#records.write(key, bytes, counters);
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
    if (this.#committing !== null && isolateImageBytes() + batch.bytes <= this.#memoryBytes) {
      this.imageBytes += batch.bytes;
      holders.add(this.#weakly);
      return batch;
    }
    batch.record = this.stored.add([...batch.images] as PageImage[], commit, counters);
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
    if (batch.record === null) this.imageBytes -= batch.bytes;
    else this.#garbage.add(batch.record);
  }

  #sweep(counters: Counters): void {
    if (this.#garbage.size === 0 || this.isMidStep) return;
    try {
      this.#step(() => this.stored.atomically(() => this.stored.remove(this.#garbage, counters), counters));
      this.#garbage.clear();
    } catch {
      // The commit or read that got here has succeeded. The next sweep, or the next start, deletes these records.
    }
  }

  #replay(record: number, images: readonly PageImage[], counters: Counters): void {
    this.stored.atomically(() => {
      for (const [key, image] of images) {
        this.#records.findParts(key, counters);
        this.#records.write(key, image, counters);
      }
      this.stored.remove([record], counters);
    }, counters);
  }
}
