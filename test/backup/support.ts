import { backupStep, noProgress, Restorer } from "../../src/backup/index.ts";
import { FIRST_LINE, sealLine } from "../../src/backup/lines.ts";
import { Budget } from "../../src/common/budget.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { GraphStore, MemoryKv } from "../../src/storage/index.ts";
import { publishStaged, staged } from "../../src/storage/staging.ts";
import { exported } from "../storage/support.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

export function backupOf({ store }: { store: GraphStore }) {
  const snapshot = store.read();
  const steps = [backupStep(snapshot, null)];
  while (steps.at(-1).next !== null) steps.push(backupStep(snapshot, steps.at(-1).next));
  snapshot.close();
  return Buffer.concat(steps.map(({ bytes }) => bytes)).toString();
}

/** Restores the parts with a commit and a new store for each, as an object does. */
export function restored(parts: readonly (string | Uint8Array)[], limits = DEFAULT_LIMITS) {
  const kv = new MemoryKv();
  let progress = noProgress();
  for (const [at, part] of parts.entries()) {
    if (new GraphStore(kv, limits).exists) throw new Error("The graph shows before its last part");
    const budget = new Budget(limits, { stepLimit: "importSteps" });
    const transaction = new GraphStore(staged(kv), limits).begin(budget, "test");
    const restorer = new Restorer(transaction, progress);
    restorer.push(Buffer.from(part));
    restorer.commit(at === parts.length - 1, () => {});
    progress = restorer.progress;
  }
  publishStaged(kv);
  return new MemoryGraph(limits, kv);
}

/** All that a user can tell of a graph. */
export function stateOf({ store }: { store: GraphStore }) {
  const snapshot = store.read();
  try {
    return { ...store.summary(), name: null, upgrading: null, elements: exported(snapshot) };
  } finally {
    snapshot.close();
  }
}

/** The members of each line but its mark. */
export function unsealed(backup: string) {
  return backup
    .split("\n")
    .slice(1)
    .map((line) => ({ ...JSON.parse(line), mark: undefined }));
}

/** A backup of any lines at all, with sound checksums. */
export function forged(lines: readonly object[]) {
  let seed = 0;
  const sealed = lines.map((members) => {
    const [line, mark] = sealLine(
      JSON.stringify(members).slice(1, -1),
      seed,
      { incarnation: "0".repeat(12), commit: 1 },
      0,
    );
    seed = Number.parseInt(mark, 16);
    return Buffer.from(line).toString();
  });
  return [FIRST_LINE, ...sealed].join("\n");
}
