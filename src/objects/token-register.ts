import { pageOf } from "./key-pages.ts";
import type { Page, TokenRecord } from "./tenant-rpc.ts";

const ISSUED_PREFIX = "token/";
const REVOKED_PREFIX = "revoked/";
const GENERATION_KEY = "generation";
const TOKENS_PER_PAGE = 1000;
/** Ids are random, so those after a new one are a fair sample. Expired records then stay about one in this many. */
const SAMPLED_PER_WRITE = 8;

/** What a tenant's object knows of its tokens. It never sees a token itself. */
export class TokenRegister {
  readonly #kv: SyncKvStorage;

  constructor(kv: SyncKvStorage) {
    this.#kv = kv;
  }

  /** How often the tenant has been removed. A token is good only in the generation that it was issued in. */
  get generation(): number {
    return this.#kv.get<number>(GENERATION_KEY) ?? 0;
  }

  record(token: TokenRecord): void {
    this.#sweep<TokenRecord>(ISSUED_PREFIX, token.id, expiryOf);
    this.#kv.put(ISSUED_PREFIX + token.id, token);
  }

  /** Those that still work. */
  list(after: string | undefined): Page<TokenRecord> {
    const { items, next } = pageOf<TokenRecord>(this.#kv, ISSUED_PREFIX, after, TOKENS_PER_PAGE);
    return { items: items.map(([, token]) => token).filter((token) => expiryOf(token) > Date.now()), next };
  }

  revoke(id: string, forgetAfter: number): void {
    this.#sweep<number>(REVOKED_PREFIX, id, (expiry) => expiry);
    this.#kv.put(REVOKED_PREFIX + id, forgetAfter);
    this.#kv.delete(ISSUED_PREFIX + id);
  }

  isRevoked(id: string): boolean {
    return this.#kv.get(REVOKED_PREFIX + id) !== undefined;
  }

  endAll(): number {
    this.#kv.put(GENERATION_KEY, this.generation + 1);
    return this.generation;
  }

  /** Deletes a page of records. True if none is left. */
  clearSome(): boolean {
    const { items, next } = pageOf(this.#kv, ISSUED_PREFIX, undefined, TOKENS_PER_PAGE);
    for (const [id] of items) this.#kv.delete(ISSUED_PREFIX + id);
    return next === undefined;
  }

  #sweep<Value>(prefix: string, after: string, expiry: (value: Value) => number): void {
    for (const [id, value] of pageOf<Value>(this.#kv, prefix, after, SAMPLED_PER_WRITE).items)
      if (expiry(value) < Date.now()) this.#kv.delete(prefix + id);
  }
}

function expiryOf({ expiresAt }: TokenRecord): number {
  return Date.parse(expiresAt);
}
