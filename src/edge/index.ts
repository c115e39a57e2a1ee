import { Budget } from "../common/budget.ts";
import type { Limits } from "../common/limits.ts";
import { IsolateLru } from "../common/lru.ts";
import { answer } from "../protocol/answer.ts";
import { hasReached } from "../protocol/bookmark.ts";
import { carriedStatements } from "../protocol/carried-statements.ts";
import type { ReplyBody } from "../protocol/formats.ts";
import type { Call } from "../protocol/statements.ts";
import type { ReplicaReader } from "../storage/index.ts";
import { Mirror, type Origin } from "./mirror.ts";

export type { Origin } from "./mirror.ts";

export interface EdgeRead {
  /** Names the graph's object, and so its tenant too. */
  readonly objectId: string;
  readonly tenant: string;
  readonly call: Call;
  readonly maxStalenessMs: number;
  readonly bookmark: string | null;
}

/** For their catalogues. Their pages are in the isolate's cache. */
const MIRROR_BYTES = 6 * 1024 * 1024;
const MOST_PAGES_PER_PULL = 256;
const LARGEST_EDGE_RESULT = 1024 * 1024;
/** Waiting on the pulls of others is cheap, but cannot go on for ever. */
const WAITS_PER_ROUND = 4;

const mirrors = new IsolateLru<string, Mirror>(MIRROR_BYTES);

/**
 * Answers a read from this isolate's copy of the graph's pages. It runs the query, pulls in one batch all the pages
 * that the run lacked, and runs it again. Null if the object had better answer: for a heavy query, or any error.
 */
export async function readAtEdge(read: EdgeRead, origin: Origin, limits: Limits): Promise<ReplyBody | null> {
  const mirror = mirrorOf(read.objectId, limits);
  const earliest = Date.now() - read.maxStalenessMs;
  const resultBytes = Math.min(limits.resultBytes, LARGEST_EDGE_RESULT);
  const edgeLimits = { ...limits, steps: Math.min(limits.steps, limits.edgeSteps), resultBytes };
  const spent = { pulls: 0, waits: 0, bytes: 0, storageReads: 0 };

  for (;;) {
    const budget = new Budget(edgeLimits, { tenant: read.tenant });
    const reader = mirror.replica.read(budget);
    // A pull made for this request brings the latest commit, which no bookmark is ahead of.
    const meetsBookmark =
      spent.pulls > 0 || read.bookmark === null || (reader !== null && hasReached(reader.version, read.bookmark));
    let missing: number[] = [];
    if (reader !== null && meetsBookmark && mirror.currentAt >= earliest) {
      reader.counters.storageReads = spent.storageReads;
      const reply = attempt(read.call, reader, budget);
      if (reader.missing.size === 0) return reply;
      missing = [...reader.missing];
    }
    const isTooHeavy =
      missing.length > MOST_PAGES_PER_PULL || budget.steps > edgeLimits.steps || spent.bytes >= limits.edgeBytes;
    if (isTooHeavy || spent.pulls + spent.waits / WAITS_PER_ROUND >= limits.edgeRounds) return null;

    const pulled = await mirror.refresh(origin, missing, limits.edgeBytes - spent.bytes).catch(() => undefined);
    if (pulled === undefined) return null;
    if (mirrors.get(read.objectId) === mirror) mirrors.set(read.objectId, mirror, mirror.replica.bytes);
    if (pulled === null) spent.waits++;
    else spent.pulls++;
    spent.storageReads += pulled?.storageReads ?? 0;
    for (const [, bytes] of pulled?.pages ?? []) spent.bytes += bytes?.length ?? 0;
  }
}

/** A run on pages that are missing can fail in any way, and any real error is the object's to report. */
function attempt(call: Call, reader: ReplicaReader, budget: Budget): ReplyBody | null {
  try {
    return answer(call, carriedStatements(call, budget), reader, budget, "edge")(reader.version);
  } catch {
    return null;
  }
}

function mirrorOf(objectId: string, limits: Limits): Mirror {
  let mirror = mirrors.get(objectId);
  if (mirror === undefined) {
    mirror = new Mirror(limits);
    mirrors.set(objectId, mirror, mirror.replica.bytes);
  }
  return mirror;
}

/** For when this isolate knows that the graph has been dropped. */
export function forgetMirror(objectId: string): void {
  mirrors.get(objectId)?.replica.forget();
  mirrors.delete(objectId);
}
