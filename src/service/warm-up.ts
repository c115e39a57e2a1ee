import { Budget } from "../common/budget.ts";
import { DEFAULT_LIMITS } from "../common/limits.ts";
import { prepare } from "../engine/index.ts";
import { answer } from "../protocol/answer.ts";
import { type Call, statementsOf } from "../protocol/statements.ts";
import { GraphStore, MemoryKv } from "../storage/index.ts";

export const POINT_READ = { query: "MATCH (p:P {_id: $id}) RETURN p.name", params: { id: "p1" } };

/** Long enough values to leave their group's page, as those of a real graph do. */
const WRITE = `FOR k IN GENERATE_ARRAY(0, 31) LET s = CAST(k AS STRING)
  INSERT (:P {_id: 'p' || s, k: k, name: REPEAT(s, 80)})`;

/**
 * Runs a write and a read on a small graph in memory. V8 compiles a function when it is first called, which would cost
 * the first request many times its own work. Each statement adds to the start-up of every isolate, so these cover only
 * what all queries use.
 */
export function warmUpQueries(): void {
  const kv = new MemoryKv();
  const writing = new GraphStore(kv, DEFAULT_LIMITS);
  writing.create("warm-up");
  run(WRITE, writing);
  writing.forget();
  // A new store finds nothing cached, like an object that wakes.
  const reading = new GraphStore(kv, DEFAULT_LIMITS);
  run(POINT_READ.query, reading);
  reading.forget();
}

function run(query: string, store: GraphStore): void {
  const { writes } = prepare(query, undefined, DEFAULT_LIMITS);
  const body = JSON.stringify({ query, params: POINT_READ.params });
  const call: Call = { body, isBatch: false, format: "json", needsGraph: true, writes };
  const statements = statementsOf(call, DEFAULT_LIMITS);
  const budget = new Budget(DEFAULT_LIMITS);
  if (writes) {
    const transaction = store.begin(budget);
    transaction.commit(answer(call, statements, transaction, budget, "object"));
  } else {
    store.reading(budget, (snapshot) => answer(call, statements, snapshot, budget, "object")(snapshot.version));
  }
  budget.close();
}
