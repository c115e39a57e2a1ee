import { pack, unpack } from "../codec/msgpack.ts";
import { JOURNAL_INDEX_KEY, keyOf, SPACE_IDS } from "../keys.ts";
import type { Counters } from "./kv.ts";
import type { Records } from "./records.ts";

/** A page's key and its stored bytes, or null if there is no such page. */
export type PageImage = readonly [key: number, bytes: Uint8Array | null];

/** The journal's stored records, and the index that lists them so that the loss of one is noticed. */
export class JournalRecords {
  /** A graph has an index from its first commit on. Before that there is one only while there are records. */
  keepsIndex = false;
  readonly #records: Records;
  /** For each record's key, the commit that its transaction leads to. Replaced rather than changed. */
  #commits: ReadonlyMap<number, number> = new Map();
  #count = 0;
  #isInsideStep = false;

  constructor(records: Records) {
    this.#records = records;
  }

  get commits(): ReadonlyMap<number, number> {
    return this.#commits;
  }

  open(index: Uint8Array | undefined): void {
    this.#commits = new Map(index && unpack<[number, number][]>(index));
  }

  /** Runs `work` as one atomic step with the change to the index. Records are added and removed only inside it. */
  atomically(work: () => void, counters: Counters): void {
    const before = this.#commits;
    const isOutermost = !this.#isInsideStep;
    this.#isInsideStep = true;
    try {
      this.#records.atomically(() => {
        work();
        if (isOutermost && this.#commits !== before) this.writeIndex(counters);
      });
    } catch (error) {
      this.#commits = before;
      throw error;
    } finally {
      this.#isInsideStep = !isOutermost;
    }
  }

  writeIndex(counters: Counters, isKept = this.keepsIndex): void {
    this.#records.write(
      JOURNAL_INDEX_KEY,
      isKept || this.#commits.size > 0 ? pack([...this.#commits]) : null,
      counters,
    );
  }

  add(images: readonly PageImage[], commit: number, counters: Counters): number {
    const key = keyOf(SPACE_IDS.journal, this.#count++);
    this.#records.write(key, pack(images), counters);
    this.#commits = new Map(this.#commits).set(key, commit);
    return key;
  }

  read(key: number, counters: Counters): PageImage[] {
    return unpack<PageImage[]>(this.#records.require(key, counters));
  }

  remove(keys: Iterable<number>, counters: Counters): void {
    const commits = new Map(this.#commits);
    for (const key of keys) {
      this.#records.write(key, null, counters);
      commits.delete(key);
    }
    this.#commits = commits;
  }
}
