// An ordinary tenant: transfers and imports, each of which must be there once if it was acknowledged.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { type Reply, random, type Target } from "./target.ts";

const ACCOUNTS = 20;
const OPENING_BALANCE = 100;
const IMPORTED_NODES = 3000;
/** Enough that an import's body waits in storage. */
const LONG_NOTE = "x".repeat(500);

const TRANSFER = `MATCH (a {_id: $from}), (b {_id: $to})
  SET a.balance = a.balance - $amount, b.balance = b.balance + $amount
  INSERT (a)-[:Paid {key: $key, amount: $amount}]->(b)`;
const UNBALANCED = `MATCH (a:Account)
  LET paid = VALUE { MATCH (a)-[p:Paid]->() RETURN COALESCE(SUM(p.amount), 0) }
  LET received = VALUE { MATCH (a)<-[p:Paid]-() RETURN COALESCE(SUM(p.amount), 0) }
  FILTER a.balance <> ${OPENING_BALANCE} - paid + received
  RETURN a._id`;

export class Bank {
  /** The keys of what was acknowledged. */
  readonly transfers = new Set<string>();
  readonly imports = new Set<string>();
  readonly #target: Target;
  readonly #tenant: string;

  constructor(target: Target, tenant: string) {
    this.#target = target;
    this.#tenant = tenant;
  }

  async open(): Promise<void> {
    const properties = { balance: OPENING_BALANCE };
    const accounts = Array.from({ length: ACCOUNTS }, (_, at) => ({ id: `a${at}`, labels: ["Account"], properties }));
    assert.ok(await this.#importNodes(accounts));
  }

  /** The key makes it safe to send again until it is acknowledged. */
  async transfer(isOver: () => boolean): Promise<void> {
    const [key, from] = [crypto.randomUUID(), random(ACCOUNTS)];
    const params = {
      key,
      from: `a${from}`,
      to: `a${(from + 1 + random(ACCOUNTS - 1)) % ACCOUNTS}`,
      amount: random(10),
    };
    while ((await this.#query(TRANSFER, params, { "idempotency-key": key })) === null) {
      if (isOver()) return;
      await sleep(100);
    }
    this.transfers.add(key);
  }

  async load(): Promise<void> {
    const key = crypto.randomUUID();
    const node = { labels: ["Loaded"], properties: { key, note: random(3) === 0 ? LONG_NOTE : "" } };
    if (await this.#importNodes(Array.from({ length: IMPORTED_NODES }, () => node))) this.imports.add(key);
  }

  async checkBalances(): Promise<void> {
    assert.deepEqual((await this.#query(UNBALANCED))?.rows ?? [], [], "A transfer was half applied");
  }

  evict(): Promise<boolean> {
    return this.#target.evict(this.#tenant, "bank");
  }

  async audit(): Promise<void> {
    const [transfers, imports] = [await this.#countByKey("()-[x:Paid]->()"), await this.#countByKey("(x:Loaded)")];
    for (const key of this.transfers) assert.ok(transfers.has(key), "An acknowledged transfer was lost");
    for (const key of this.imports) assert.ok(imports.has(key), "An acknowledged import was lost");
    for (const count of transfers.values()) assert.equal(count, 1, "A transfer was applied twice");
    for (const count of imports.values()) assert.equal(count, IMPORTED_NODES, "An import was half applied");
    assert.deepEqual((await this.#query(UNBALANCED))?.rows, [], "A transfer was half applied");
    await this.#target.checkIntegrity(this.#tenant, "bank");
  }

  async #countByKey(pattern: string): Promise<Map<unknown, unknown>> {
    const reply = await this.#query(`MATCH ${pattern} RETURN x.key, COUNT(*)`);
    assert.ok(reply, "The audit was refused");
    return new Map(reply.rows as [unknown, unknown][]);
  }

  #query(text: string, params = {}, headers = {}): Promise<Reply | null> {
    return this.#target.query(this.#tenant, "bank", text, params, headers);
  }

  #importNodes(nodes: readonly object[]): Promise<Reply | null> {
    const body = nodes.map((node) => JSON.stringify({ kind: "node", ...node })).join("\n");
    return this.#target.send(this.#tenant, "/graphs/bank/import", { body });
  }
}
