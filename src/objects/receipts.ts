import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { badRequest, GqlError } from "../common/errors.ts";
import type { ReplyBody } from "../protocol/formats.ts";
import { type Counters, checksum, DamageError, EXTRA_PREFIX } from "../storage/index.ts";

const PREFIX = `${EXTRA_PREFIX}receipt/`;
const DAY_MS = 24 * 60 * 60 * 1000;
/** At two bytes a character, this still fits in one value. */
const LONGEST_KEPT_REPLY = 512 * 1024;
/** A graph that is full takes deletes, and must not go on growing by their replies. */
const LONGEST_WHEN_FULL = 2048;
/** More than one, so that old receipts go faster than new ones come. */
const SWEPT_PER_WRITE = 2;

interface StoredReceipt {
  readonly fingerprint: string;
  readonly reply: ReplyBody | null;
  /** The first release stored none. */
  readonly checksum?: number;
}

/** The record of one write that came with an `Idempotency-Key`. It is filed by day, and honoured for at least one. */
export class Receipt {
  readonly #kv: SyncKvStorage;
  readonly #graph: string | null;
  readonly #key: string;
  readonly #fingerprint: string;
  readonly #today = Math.floor(Date.now() / DAY_MS);

  /** `request` is what a repeat must have in common with the first attempt. */
  constructor(kv: SyncKvStorage, graph: string | null, key: string, request: string) {
    this.#kv = kv;
    this.#graph = graph;
    this.#key = key;
    this.#fingerprint = bytesToHex(sha256(utf8ToBytes(request)));
  }

  /** The first attempt's reply, if the write has been applied already. */
  earlierReply(): ReplyBody | undefined {
    const stored =
      this.#kv.get<StoredReceipt>(this.#keyOn(this.#today)) ??
      this.#kv.get<StoredReceipt>(this.#keyOn(this.#today - 1));
    if (stored === undefined) return undefined;
    if (stored.checksum !== undefined && stored.checksum !== checksumOf(stored))
      throw new DamageError(this.#graph, "The receipt of this Idempotency-Key fails its checksum");
    if (stored.fingerprint !== this.#fingerprint)
      throw badRequest("This Idempotency-Key was used for a different request");
    if (stored.reply !== null) return stored.reply;
    throw new GqlError(
      "constraint_violation",
      "This write has been applied already, and its reply was too large to keep",
    );
  }

  /** Call inside the write's commit. `finish` runs once the receipt's own keys are counted. */
  file(counters: Counters, finish: () => ReplyBody, isFull = (): boolean => false): ReplyBody {
    const expired = [...this.#kv.list({ start: PREFIX, end: `${PREFIX}${this.#today - 1}`, limit: SWEPT_PER_WRITE })];
    for (const [key] of expired) this.#kv.delete(key);
    counters.storageReads += 2 + expired.length;
    counters.storageWrites += 1 + expired.length;
    const reply = finish();
    const isTooLong = reply.length > LONGEST_KEPT_REPLY || (reply.length > LONGEST_WHEN_FULL && isFull());
    const kept = isTooLong ? null : reply;
    const receipt = { fingerprint: this.#fingerprint, reply: kept };
    this.#kv.put<StoredReceipt>(this.#keyOn(this.#today), { ...receipt, checksum: checksumOf(receipt) });
    return reply;
  }

  #keyOn(day: number): string {
    return `${PREFIX}${day}/${this.#key}`;
  }
}

function checksumOf({ fingerprint, reply }: StoredReceipt): number {
  return [fingerprint, reply ?? ""].reduce((seed: number, part) => {
    const bytes = typeof part === "string" ? utf8ToBytes(part) : part;
    return checksum(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length, seed);
  }, 0);
}
