import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { Product, Statement } from "../servers.ts";
import { timed } from "../timing.ts";

const PAUSE_MS = 20;
/** Enough for every kind of statement, however soon the upgrade ends. */
const FEWEST_STATEMENTS = 70;
const LONGEST_UPGRADE_MS = 15 * 60_000;

export interface Exchange {
  readonly statement: Statement;
  readonly rows: unknown[][];
}

export interface Upgrade {
  /** From the first request until the graph no longer says that it is upgrading. */
  readonly ms: number;
  readonly longestRequestMs: number;
  readonly exchanges: readonly Exchange[];
  /** How many of them ended while it still was. */
  readonly duringUpgrade: number;
}

/** Opens the graph, which starts its upgrade, and uses it until that has ended. Any failed request is fatal. */
export async function useWhileUpgrading(
  product: Product,
  graph: string,
  traffic: Iterator<Statement, never>,
): Promise<Upgrade> {
  const start = performance.now();
  const exchanges: Exchange[] = [];
  let longestRequestMs = 0;
  let duringUpgrade = 0;
  let ms: number | undefined;
  while (ms === undefined || exchanges.length < FEWEST_STATEMENTS) {
    assert.ok(performance.now() - start < LONGEST_UPGRADE_MS, "The upgrade did not end");
    const statement = traffic.next().value;
    const reply = await product.query(graph, statement);
    exchanges.push({ statement, rows: reply.rows });
    const poll = await timed(() => product.describe(graph));
    longestRequestMs = Math.max(longestRequestMs, reply.ms, poll.ms);
    if (poll.result.upgrading === true) duringUpgrade++;
    else ms ??= performance.now() - start;
    await setTimeout(PAUSE_MS);
  }
  return { ms, longestRequestMs, exchanges, duringUpgrade };
}
