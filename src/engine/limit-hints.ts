import { GqlError } from "../common/errors.ts";
import { type LimitName, withAdvice } from "../common/limits.ts";
import { mapRelation } from "../plan/operators/definition.ts";
import type { PhysicalPlan } from "../plan/plan.ts";
import type { PlannedQuery } from "../plan/statement.ts";
import { childrenOf, type Mapper, mapExpr, mapPlan } from "../plan/traverse.ts";
import type { Delivery } from "./query.ts";

/** Sentences, each of which counts if it is not false. */
type Advice = (plan: PlanTraits, delivery: Delivery) => (string | false)[];

const WRITE_IN_PARTS = "Write in parts: change a range of keys in each request.";
const BOUND_PATHS = "Give each quantifier a small upper bound, or ask for ANY SHORTEST or only for DISTINCT ends.";
const END_RECURSION = "Check that the recursion ends.";
const COLLECT_LESS = "Return the rows instead of collecting them into one value.";
const SELECT_LESS = "Give the algorithm less of the graph, with node_labels and edge_labels.";

const forMemory: Advice = (plan) => [
  plan.callsProcedureWith("node_labels") && SELECT_LESS,
  plan.sortsResult && !plan.hasLimit && !plan.writes && "Add a LIMIT, so that the sort keeps only the first rows.",
  plan.listsPaths && BOUND_PATHS,
  plan.has("recursive") && END_RECURSION,
  plan.collects && COLLECT_LESS,
  plan.has("window") && "Filter the rows before the window, which holds them all.",
  plan.has("join") && "Filter the tables before they are joined.",
  plan.writes ? WRITE_IN_PARTS : "Work on fewer rows, or narrower ones.",
];

/** For the limits whose advice depends on the query. The others keep that of `LIMIT_DEFINITIONS`. */
const ADVICE: Partial<Record<LimitName, Advice>> = {
  steps: (plan, delivery) => [
    delivery === "later" && "The statements of a batch share this limit, so send fewer at once.",
    plan.listsPaths && BOUND_PATHS,
    plan.has("recursive") && END_RECURSION,
    plan.callsProcedureWith("num_source_nodes") && "Sample the sources with num_source_nodes.",
    plan.callsProcedureWith("node_labels") && SELECT_LESS,
    plan.scansAll && "Start each pattern from an _id or from an equality on a property.",
    plan.writes && WRITE_IN_PARTS,
    plan.stopsEarly && !plan.hasLimit && "Add a LIMIT if the first rows are enough.",
    "EXPLAIN shows how many rows each part of the query is expected to make.",
  ],
  queryMemoryBytes: forMemory,
  spillBytes: forMemory,
  valueBytes: (plan) => [plan.collects && COLLECT_LESS],
  resultBytes: (plan, delivery) => {
    if (plan.writes) return ["Nothing was written. Return fewer values from the write, or none."];
    if (delivery === "stream" || plan.givesOneRow) {
      return [
        delivery === "later" && "Send fewer statements at once.",
        plan.collects && COLLECT_LESS,
        "Return smaller values in each row.",
      ];
    }
    return [
      plan.hasLimit ? "Ask for fewer rows or columns." : "Add a LIMIT.",
      delivery === "reply"
        ? "Or stream the rows with Accept: application/x-ndjson."
        : "A batch's results share this limit. Sent alone, a query can be streamed with Accept: application/x-ndjson.",
    ];
  },
};

/** An error at a limit, with the advice that fits the statement which met it. Any other error is given back as it is. */
export function withFittingHint(
  error: unknown,
  planned: PlannedQuery | undefined,
  delivery: Delivery = "reply",
): unknown {
  if (!(error instanceof GqlError) || error.limit === undefined || planned === undefined) return error;
  const limit = error.limit as LimitName;
  const sentences = ADVICE[limit]?.(new PlanTraits(planned), delivery).filter((each) => each !== false) ?? [];
  return sentences.length === 0 ? error : withAdvice(error, limit, sentences.join(" "));
}

/** Each reads all of its input before it gives a row. */
const BLOCKING: ReadonlySet<PhysicalPlan["kind"]> = new Set(["aggregate", "sort", "window", "write", "sample"]);
/** None gives more rows than it is given. */
const ROW_BY_ROW: ReadonlySet<PhysicalPlan["kind"]> = new Set(["extend", "filter", "limit", "sort", "distinct"]);

class PlanTraits {
  readonly #root: PhysicalPlan;
  /** With those of subqueries. */
  readonly #operators: PhysicalPlan[] = [];

  constructor({ relation }: PlannedQuery) {
    this.#root = relation.plan;
    const collect: Mapper<PhysicalPlan> = {
      expr: (expr) => mapExpr(expr, collect),
      plan: (plan) => {
        this.#operators.push(plan);
        return mapPlan(plan, collect);
      },
    };
    mapRelation(relation, collect);
  }

  has(kind: PhysicalPlan["kind"]): boolean {
    return this.#operators.some((plan) => plan.kind === kind);
  }

  callsProcedureWith(parameter: string): boolean {
    return this.#operators.some(
      (plan) => plan.kind === "procedureCall" && plan.procedure.parameters.some(({ name }) => name === parameter),
    );
  }

  get writes(): boolean {
    return this.has("write");
  }

  get hasLimit(): boolean {
    return this.#operators.some((plan) => plan.kind === "limit" && plan.count !== null);
  }

  get scansAll(): boolean {
    return this.has("batchScan") || this.#operators.some((plan) => plan.kind === "scan" && plan.access.kind === "all");
  }

  get listsPaths(): boolean {
    return this.#operators.some(
      (plan) =>
        (plan.kind === "traverse" && plan.strategy === "enumerate") || (plan.kind === "search" && !plan.selector),
    );
  }

  get collects(): boolean {
    return this.#operators.some(
      (plan) => plan.kind === "aggregate" && plan.calls.some((call) => call.callee.keepsOrder),
    );
  }

  /** Whether a LIMIT would spare the work of the later rows. */
  get stopsEarly(): boolean {
    const streams = (plan: PhysicalPlan): boolean => !BLOCKING.has(plan.kind) && childrenOf(plan).every(streams);
    return !this.givesOneRow && streams(this.#root);
  }

  get sortsResult(): boolean {
    return this.#below((kind) => kind === "extend" || kind === "limit").kind === "sort";
  }

  get givesOneRow(): boolean {
    const source = this.#below((kind) => ROW_BY_ROW.has(kind));
    return source.kind === "single" || (source.kind === "aggregate" && source.keys.length === 0);
  }

  /** The first operator from the top that is not passed over. */
  #below(passesOver: (kind: PhysicalPlan["kind"]) => boolean): PhysicalPlan {
    let plan = this.#root;
    while (passesOver(plan.kind) && "input" in plan) plan = plan.input;
    return plan;
  }
}
