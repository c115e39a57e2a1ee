// The platform ends a request that is out of CPU time without running its `catch` and `finally` blocks, and the isolate
// goes on serving. So does the timeout of node:vm.
import { createContext, Script } from "node:vm";
import { expect, test, vi } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { ledger } from "../../src/common/ledger.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { answer } from "../../src/protocol/answer.ts";
import { GraphStore, isolateCache, MemoryKv, newCounters, Replica } from "../../src/storage/index.ts";
import { NdjsonReader } from "../../src/transfer/ndjson-reader.ts";
import { seededRandom } from "./support.ts";

const SEED = Number(process.env.SEED ?? 1);
const ROUNDS = Number(process.env.RUNS ?? 200);
const NODES = 600;
/** Small enough that reads evict pages, sorts spill, and writes go through the undo journal. */
const LIMITS = {
  ...DEFAULT_LIMITS,
  cacheBytes: 150_000,
  transactionBytes: 30_000,
  snapshotBytes: 8000,
  queryMemoryBytes: 150_000,
};

const context = createContext({ work: null });
const script = new Script("work()");

/** Runs `work`, and terminates it after about `ms`. Gives whether it did. */
function terminatedAfter(ms, work) {
  // The timeout is in whole milliseconds, so the rest is spent beforehand.
  const timeout = Math.ceil(ms);
  context.work = () => {
    for (const start = performance.now(); performance.now() - start < timeout - ms; );
    work();
  };
  try {
    script.runInContext(context, { timeout });
    return false;
  } catch (error) {
    if (error.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    return true;
  }
}

/** `#7` and `#n7` in the query become parameters, so that its time goes to running it rather than to parsing. */
function rowsOf(query, view, budget) {
  const parameters = new Map();
  const text = query.replace(/#(n?)(\d+)/g, (_, prefix, digits) => {
    parameters.set(`p${parameters.size}`, prefix === "" ? Number(digits) : prefix + digits);
    return `$p${parameters.size - 1}`;
  });
  return JSON.parse(answer({ format: "json" }, [{ text, parameters }], view, budget, "object")(null)).rows;
}

/** A graph that is used as its object uses it, beside plain arrays that say what it should hold. */
class ModelledGraph {
  readonly kv = new MemoryKv();
  readonly store = new GraphStore(this.kv, LIMITS);
  readonly replica = new Replica(LIMITS);
  readonly scores = Array.from({ length: NODES }, (_, index) => index % 50);
  readonly targets = this.scores.map(() => []);
  writes = 0;

  constructor(random) {
    const lines = this.scores.map((score, index) => {
      const indexed = { words: `score${score} any`, place: [score, index] };
      const properties = { index, score, copy: score, text: `text of ${index} `.repeat(8), ...indexed };
      return { kind: "node", id: `n${index}`, labels: ["N"], properties };
    });
    for (let edge = 0; edge < NODES * 1.3; edge++) this.targets[random(NODES)].push(random(NODES));
    const edges = this.targets.flatMap((targets, source) => targets.map((target) => edgeLine(source, target)));
    this.import([...lines, { kind: "node", id: "log", labels: ["Log"], properties: { writes: 0 } }, ...edges]);
    this.write("CREATE INDEX byScore ON N (score)");
    this.write("CREATE SEARCH INDEX byWords ON N (words)");
    this.write("CREATE VECTOR INDEX byPlace ON N (place) OPTIONS (distance_type = 'EUCLIDEAN')");
    this.write("CREATE CONSTRAINT wholeScore FOR (n:N) REQUIRE n.score IS :: INT64");
  }

  read(query) {
    const budget = new Budget(LIMITS);
    return this.store.reading(budget, (snapshot) => rowsOf(query, snapshot, budget));
  }

  spills() {
    const budget = new Budget(LIMITS);
    return this.store.reading(budget, (snapshot) => {
      rowsOf(READS.at(-1)(this)[0], snapshot, budget);
      return snapshot.counters.spilledKeys > 0;
    });
  }

  write(query, { commits = true } = {}) {
    const budget = new Budget(LIMITS);
    const transaction = this.store.begin(budget);
    try {
      rowsOf(query, transaction, budget);
      if (commits) transaction.commit();
    } finally {
      transaction.rollback();
    }
  }

  import(lines) {
    const importer = this.store.beginImport("merge", "g");
    try {
      const reader = new NdjsonReader(LIMITS, (record, line) => importer.add(record, line));
      reader.push(lines.map((line) => JSON.stringify(line)).join("\n"));
      reader.end();
      importer.commit();
    } finally {
      importer.rollback();
    }
  }

  readAtEdge(query) {
    const { replica, store } = this;
    for (let missing = []; ; ) {
      const known = replica.version;
      const update = store.changesSince(known);
      replica.advance(known, update);
      replica.install(update.version, store.pullPages(missing, Number.POSITIVE_INFINITY, newCounters()));
      const budget = new Budget(LIMITS);
      const reader = replica.read(budget);
      const rows = rowsOf(query, reader, budget);
      if (reader.missing.size === 0) return rows;
      missing = [...reader.missing];
    }
  }

  reached(start) {
    const reached = new Set(this.targets[start]);
    for (const node of reached) for (const target of this.targets[node]) reached.add(target);
    return reached;
  }
}

function edgeLine(source, target, id = undefined) {
  return { kind: "edge", id, labels: ["E"], source: `n${source}`, target: `n${target}` };
}

/** Each gives a query, and its right rows. */
const READS = [
  (graph, node) => [`MATCH ({_id: #n${node}})-[:E]->+(b) RETURN COUNT(DISTINCT b)`, [[graph.reached(node).size]]],
  (graph, node) => [`MATCH ANY SHORTEST ({_id: #n${node}})-[:E]->+(b) RETURN COUNT(*)`, [[graph.reached(node).size]]],
  (graph, node) => [`MATCH (n:N {score: #${node % 50}}) RETURN COUNT(*)`, [[countOf(graph.scores, node % 50)]]],
  (graph, node) => [`MATCH (n:N {copy: #${node % 50}}) RETURN COUNT(*)`, [[countOf(graph.scores, node % 50)]]],
  (graph, node) => [`MATCH ()-[:E]->({index: #${node}}) RETURN COUNT(*)`, [[countOf(graph.targets.flat(), node)]]],
  (graph, node) => [
    `MATCH (n:N) WHERE SEARCH(n.words, CONCAT('any score', #${node % 50})) RETURN COUNT(*)`,
    [[countOf(graph.scores, node % 50)]],
  ],
  (graph, node) => [
    `MATCH (n:N) RETURN n.index ORDER BY APPROX_EUCLIDEAN_DISTANCE(n.place, [#${graph.scores[node]}, #${node}]) LIMIT 1`,
    [[node]],
  ],
  (graph, node) => [
    `MATCH (a {_id: #n${node}}) CALL ShortestPath(source_nodes => [a]) YIELD target_node
    FILTER target_node <> a RETURN COUNT(*)`,
    [[graph.reached(node).difference(new Set([node])).size]],
  ],
  (graph) => ["MATCH (n:N) RETURN n.score ORDER BY n.index, REPEAT(n.text, 3)", graph.scores.map((score) => [score])],
];

function countOf(items, wanted) {
  return items.filter((item) => item === wanted).length;
}

/** Each gives a write that also counts itself in the graph, and the same change to the model. */
const WRITES = [
  (graph, node, commits = true) => {
    const isChosen = (index) => index % 7 === node % 7;
    const query = `MATCH (log {_id: 'log'}) SET log.writes = log.writes + 1
      MATCH (n:N) WHERE MOD(n.index, 7) = #${node % 7}
      SET n.score = MOD(n.score + 1, 50), n.copy = MOD(n.copy + 1, 50), n.text = REVERSE(n.text)
      SET n.words = CONCAT('score', n.score, ' any'), n.place = [n.score, n.index]
      RETURN COUNT(*) AS changed NEXT MATCH (m:N {copy: 1}) RETURN COUNT(*)`;
    const apply = () => {
      for (const [index, score] of graph.scores.entries()) if (isChosen(index)) graph.scores[index] = (score + 1) % 50;
    };
    return [() => graph.write(query, { commits }), apply];
  },
  (graph, node) => WRITES[0](graph, node, false),
  (graph, node) => {
    const target = (node * 31) % NODES;
    const query = `MATCH (log {_id: 'log'}), (a {_id: #n${node}}), (b {_id: #n${target}})
      SET log.writes = log.writes + 1 INSERT (a)-[:E]->(b)`;
    return [() => graph.write(query), () => graph.targets[node].push(target)];
  },
  (graph, node) => {
    const target = (node * 17) % NODES;
    const log = { kind: "node", id: "log", properties: { writes: graph.writes + 1 } };
    const lines = [log, edgeLine(node, target, `e${graph.writes}`)];
    return [() => graph.import(lines), () => graph.targets[node].push(target)];
  },
];

test("after requests are terminated at random points, every answer is right and no memory is lost", () => {
  const random = seededRandom(SEED);
  const graphs = [new ModelledGraph(random), new ModelledGraph(random)];
  const scoreSum = (graph) => [[graph.scores.reduce((sum, score) => sum + score)]];
  const SCORE_SUM = "MATCH (n:N) RETURN SUM(n.score)";
  const terminations = { read: 0, write: 0, edge: 0 };
  /** By kind of work: a time that some runs take longer than and some do not, however fast the machine is. */
  const spans = new Map();

  const interrupt = (kind, variant, graph, work) => {
    const span = spans.get(kind + variant) ?? 2;
    const isTerminated = terminatedAfter((span * (1 + random(1000))) / 1000, work);
    spans.set(kind + variant, span * (isTerminated ? 1.1 : 0.8));
    terminations[kind] += Number(isTerminated);
    graph.kv.abortTransactions();
  };

  for (let round = 0; round < ROUNDS; round++) {
    const graph = graphs[random(2)];
    const [read, write] = [random(READS.length), random(WRITES.length)];
    const [interrupted] = READS[read](graph, random(NODES));
    for (let again = 0; again < 3; again++) interrupt("read", read, graph, () => graph.read(interrupted));

    const stream = { view: graph.store.read(), rows: scoreSum(graph) };
    const [run, apply] = WRITES[write](graph, random(NODES));
    interrupt("write", write, graph, run);
    // A stream that was open meanwhile sees its own commit, or is told that the graph was restarted.
    try {
      expect(rowsOf(SCORE_SUM, stream.view, new Budget(LIMITS))).toEqual(stream.rows);
    } catch (error) {
      if (error.code !== "unavailable") throw error;
    }
    stream.view.close();
    const [[writes]] = graph.read("MATCH (log {_id: 'log'}) RETURN log.writes");
    if (writes > graph.writes) apply();
    graph.writes = writes;

    interrupt("edge", 0, graph, () => graph.readAtEdge(SCORE_SUM));
    expect(graph.readAtEdge(SCORE_SUM)).toEqual(scoreSum(graph));
    for (const checked of [graph, graphs[random(2)]]) {
      for (const variant of [read, random(READS.length)]) {
        const [query, rows] = READS[variant](checked, random(NODES));
        expect(checked.read(query), `${query} in round ${round}`).toEqual(rows);
      }
    }
  }

  expect(graphs[0].spills()).toBe(true);
  for (const count of Object.values(terminations)) expect(count).toBeGreaterThan(ROUNDS / 5);
  for (const graph of graphs) {
    graph.write("MATCH (log {_id: 'log'}) SET log.isOver = TRUE");
    expect(graph.writes).toBeGreaterThan(0);
    expect(graph.store.checkIntegrity().problems).toEqual([]);
  }
  // A terminated import's lease lasts until it expires.
  const later = Date.now() + LIMITS.streamIdleMs + LIMITS.writerWaitMs + 1;
  using _ = vi.spyOn(Date, "now").mockReturnValue(later);
  ledger.beginRequest(LIMITS);
  expect(ledger.leasedBytes).toBe(0);
  isolateCache.limit = 0;
  isolateCache.trim();
  expect(isolateCache.bytes).toBe(0);
});
