/*
 * Join ordering by beam search. A step scans for an element, follows a link, or reads a bound edge's ends. Each round
 * extends the best few partial orders by every step that is possible next, and keeps the cheapest for each set of bound
 * slots. For `(a:Person)-[:Owns]->(b:Account {id: 7})` with a million of each, in rough costs:
 *
 *   round 1   scan a: 1,000,000                     look up b by id: 4
 *   round 2   … then expand to b: 5,000,000         … then expand back to a: 8      ← chosen
 *
 * Only left-deep orders are tried, and the beam may miss the best one.
 */

import { unsupported } from "../../common/errors.ts";
import { type CompositeKey, compositeKey } from "../../common/keys.ts";
import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr, LabelExpr, Slot } from "../../plan/expression.ts";
import { requiredLabels } from "../../plan/labels.ts";
import type { Access } from "../../plan/operators/scan.ts";
import { isNumberType } from "../../values/type-rules.ts";
import type { ElementKind } from "../../values/value.ts";
import type { Planned, PlanningContext } from "../context.ts";
import { type AccessPath, accessPaths, orderedIndexPath, type Sargable, searchPaths } from "./access-paths.ts";
import type { CostModel, Estimate } from "./cost-model.ts";
import { filteredAccess, type NearestScan, nearestScan } from "./nearest-scan.ts";
import { canRun } from "./path-program.ts";
import { type EdgeLink, type Link, linkSlots } from "./query-graph.ts";

export type Step =
  | {
      readonly kind: "scan";
      readonly element: ElementKind;
      readonly slot: Slot;
      readonly label: LabelExpr | null;
      readonly access: Access;
    }
  | { readonly kind: "walk"; readonly link: Link; readonly reversed: boolean }
  | { readonly kind: "endpoints"; readonly link: EdgeLink };

export interface JoinOrder {
  /** Each with the rows estimated after it, for each input row. */
  readonly steps: readonly (Step & { readonly rows: number })[];
  /** The first step gives rows in the order demanded. */
  readonly ordered: boolean;
  /** Then: by how many of its `later` keys too. */
  readonly laterKeysOrdered: number;
}

/** Some steps, and what is left to do after them. */
interface Progress {
  readonly steps: JoinOrder["steps"];
  readonly unbound: ReadonlySet<Slot>;
  readonly links: readonly Link[];
  readonly conditions: readonly Expr[];
  readonly rows: number;
  /** How many of those rows one row stands for, after the steps that only count. */
  readonly weight: number;
  /** How many times each node has been bound. Later steps may multiply the rows, but not these. */
  readonly arrivals: ReadonlyMap<Slot, number>;
  /** The node that was bound last. */
  readonly latest: Slot | null;
  readonly cost: number;
}

export interface Move {
  readonly step: Step;
  readonly estimate: Estimate;
}

/** How many partial orders the search keeps at each length. Large patterns keep only the best. */
const BEAM_WIDTH = 16;
const LARGEST_SEARCHED_WIDELY = 24;
const TYPICAL_LIMIT = 20;
/** Reading a stored vector, which is seldom cached, and measuring its distance. */
const MEASURE_WORK = 500;
const EVERY_ELEMENT: AccessPath = { access: { kind: "all" }, serves: [] };
/** Uniting searches that find more than this share of a label costs more than scanning it, unless both are small. */
const MOST_UNITED_SHARE = 0.2;
const SMALL_UNION_WORK = 100;

export function chooseOrder(model: CostModel, input: Planned, context: PlanningContext): JoinOrder {
  const search = new OrderSearch(model, input.rows, context);
  const best = search.cheapest([search.start]);
  if (best === null) throw unsupported("A pattern whose quantified parts each need the result of another");
  const nearest = model.demand.nearest && nearestOrder(best, model, input, context);
  if (nearest) return { steps: nearest.steps, ordered: false, laterKeysOrdered: 0 };
  const inOrder =
    input.plan.kind === "single" && context.trustsCatalog ? search.cheapest(search.orderedStarts()) : null;
  // Under a limit, a plan in the right order stops early.
  const stopsSooner = inOrder !== null && inOrder.cost * Math.min(1, TYPICAL_LIMIT / inOrder.rows) <= best.cost;
  const chosen = stopsSooner ? inOrder : best;
  return { steps: chosen.steps, ordered: stopsSooner, laterKeysOrdered: laterKeysOrdered(chosen) };
}

function laterKeysOrdered({ steps: [first] }: Progress): number {
  return (first?.kind === "scan" && first.access.kind === "index" && first.access.laterNullsFirst?.length) || 0;
}

/**
 * The cheapest order that finds an element through a vector index, if that beats measuring every row of the `best`
 * without one. It does not where conditions or a pattern leave only a few rows.
 */
function nearestOrder(best: Progress, model: CostModel, input: Planned, context: PlanningContext): Progress | null {
  let winner: Progress | null = null;
  let leastCost = best.cost + best.rows * MEASURE_WORK;
  for (const demand of model.demand.nearest ?? []) {
    const scan = nearestScan(demand, model.graph, context.statistics.catalog);
    const search = scan && new OrderSearch(model, input.rows, context, scan);
    const found = search?.cheapest([search.start]);
    if (!found) continue;
    const cost = (found.cost + found.rows * MEASURE_WORK) * Math.min(1, TYPICAL_LIMIT / found.rows);
    if (cost <= leastCost) [winner, leastCost] = [found, cost];
  }
  return winner;
}

/** A beam search over the orders in which to bind a query graph. */
class OrderSearch {
  readonly start: Progress;
  readonly #model: CostModel;
  readonly #inputRows: number;
  readonly #context: PlanningContext;
  /** If there is one, no other step may bind its element. */
  readonly #nearest: NearestScan | null;

  constructor(model: CostModel, inputRows: number, context: PlanningContext, nearest: NearestScan | null = null) {
    this.#nearest = nearest;
    const { unbound, links, conditions } = model.graph;
    this.#model = model;
    this.#inputRows = Math.max(1, inputRows);
    this.#context = context;
    const nothing = {
      steps: [],
      unbound,
      links,
      conditions,
      rows: 1,
      weight: 1,
      arrivals: new Map(),
      latest: null,
      cost: 0,
    };
    this.start = this.#applyConditions(nothing, new Set(unbound));
  }

  cheapest(starts: readonly Progress[]): Progress | null {
    const { nodes, links } = this.#model.graph;
    const width = nodes.size + links.length > LARGEST_SEARCHED_WIDELY ? 1 : BEAM_WIDTH;
    let best: Progress | null = null;
    for (let beam = starts; beam.length > 0; ) {
      const reached = new Map<CompositeKey, Progress>();
      for (const progress of beam) {
        if (best !== null && progress.cost >= best.cost) continue;
        if (progress.links.length === 0 && !nodes.keys().some((slot) => progress.unbound.has(slot))) best = progress;
        for (const move of this.#promisingMoves(progress, width)) {
          const next = this.#after(progress, move);
          const key = compositeKey(
            [...next.unbound],
            next.links.map((link) => links.indexOf(link)),
          );
          if (next.cost < (reached.get(key)?.cost ?? Number.POSITIVE_INFINITY) || !reached.has(key))
            reached.set(key, next);
        }
      }
      beam = [...reached.values()].sort((a, b) => promiseOf(a) - promiseOf(b)).slice(0, width);
    }
    return best;
  }

  /** The first steps that scan an index in the order demanded. */
  orderedStarts(): Progress[] {
    const { order } = this.#model.demand;
    const target = this.#scanTargets(this.start).find(({ slot }) => slot === order?.element);
    if (order === undefined || target === undefined) return [];
    const { element, slot, label } = target;
    const { catalog } = this.#context.statistics;
    const starts = this.#model.indexesOn(element, label).flatMap((index) => {
      // A value of another type than the index holds would send the scan elsewhere, and out of order.
      const ofStoredType = ({ property, value: { type } }: Sargable): boolean =>
        isNumberType(type) ||
        (type.kind !== "ANY" && type.kind === catalog.propertyType(element, property, index.label).kind);
      const path = orderedIndexPath(index, this.#model.usable(slot, this.start.unbound).filter(ofStoredType), order);
      return path === null ? [] : [this.#after(this.start, this.#scanMove(target, path, this.start))];
    });
    // Of two that cost the same, the first is kept.
    return starts.sort((a, b) => laterKeysOrdered(b) - laterKeysOrdered(a));
  }

  #promisingMoves(progress: Progress, width: number): Move[] {
    const paths = progress.links.filter(({ kind }) => kind === "path").length;
    this.#context.budget.step(30 * (progress.unbound.size + progress.conditions.length) + 150 * paths);
    const usual = [...progress.links.flatMap((link) => this.#linkMoves(link, progress)), ...this.#scanMoves(progress)];
    const moves = this.#nearest === null ? usual : this.#withNearest(this.#nearest, usual, progress);
    if (!this.#context.optimize) return moves.slice(0, 1);
    return width > 1 ? moves : moves.sort((a, b) => a.estimate.work - b.estimate.work).slice(0, 1);
  }

  #withNearest(nearest: NearestScan, moves: Move[], progress: Progress): Move[] {
    const { target, needs } = nearest;
    if (!progress.unbound.has(target.slot)) return moves;
    // As soon as it can be, since it searches once for each row before it.
    if (!needs.isDisjointFrom(progress.unbound))
      return moves.filter(({ step }) => !stepSlots(step).includes(target.slot));
    return [this.#scanMove(target, { access: filteredAccess(nearest, moves), serves: [] }, progress)];
  }

  #linkMoves(link: Link, { unbound }: Progress): Move[] {
    const boundEnds = [link.left, link.right].filter((slot) => !unbound.has(slot));
    if (link.kind === "edge" && !unbound.has(link.edge)) {
      return [{ step: { kind: "endpoints", link }, estimate: this.#model.endpoints(link, boundEnds) }];
    }
    if (link.kind === "path" && !link.requires.isDisjointFrom(unbound)) return [];
    return [false, true]
      .filter((reversed) => !unbound.has(reversed ? link.right : link.left))
      .filter((reversed) => link.kind === "edge" || canRun(link, reversed))
      .map((reversed) => ({
        step: { kind: "walk", link, reversed },
        estimate: this.#model.walk(link, reversed, unbound),
      }));
  }

  #scanMoves(progress: Progress): Move[] {
    return this.#scanTargets(progress).flatMap((target) => {
      const { element, slot } = target;
      const mayScanAll = element === "node" || (this.#context.optimize && this.#model.read.has(slot));
      const usable = this.#context.optimize ? this.#model.usable(slot, progress.unbound) : [];
      const paths = [...this.#pathsServing(usable, target), ...this.#unionPaths(target, progress.unbound)];
      return (mayScanAll ? [...paths, EVERY_ELEMENT] : paths).map((path) => this.#scanMove(target, path, progress));
    });
  }

  #pathsServing(usable: readonly Sargable[], { element, label }: ScanTarget): AccessPath[] {
    return [
      ...accessPaths(usable, requiredLabels(label), this.#model.indexesOn(element, label)),
      ...searchPaths(usable, requiredLabels(label), this.#model.searchIndexesOn(element)),
    ];
  }

  /** For each OR whose every branch can be searched for: the best search for each, united. */
  #unionPaths(target: ScanTarget, unbound: ReadonlySet<Slot>): AccessPath[] {
    if (!this.#context.optimize) return [];
    const workOf = (path: AccessPath): number => this.#model.scan(target.element, target.slot, path, unbound).work;
    return this.#model.usableAlternatives(target.slot, unbound).flatMap((alternatives): AccessPath[] => {
      const branches = alternatives.flatMap((usable) =>
        this.#pathsServing(usable, target)
          .sort((a, b) => workOf(a) - workOf(b))
          .slice(0, 1),
      );
      if (branches.length < alternatives.length) return [];
      const access = { kind: "union", branches: branches.map((branch) => branch.access) } as const;
      const united = { access, serves: [], branches };
      const { rows, work } = this.#model.scan(target.element, target.slot, united, unbound);
      return work <= Math.max(SMALL_UNION_WORK, rows * MOST_UNITED_SHARE) ? [united] : [];
    });
  }

  #scanTargets({ unbound, links }: Progress): ScanTarget[] {
    const nodes = [...this.#model.graph.nodes].map(([slot, label]): ScanTarget => ({ element: "node", slot, label }));
    const edges = links.flatMap((link): ScanTarget[] =>
      link.kind === "edge" ? [{ element: "edge", slot: link.edge, label: link.label }] : [],
    );
    return [...nodes, ...edges].filter(({ slot }) => unbound.has(slot));
  }

  #scanMove(target: ScanTarget, path: AccessPath, { unbound }: Progress): Move {
    return {
      step: { kind: "scan", ...target, access: path.access },
      estimate: this.#model.scan(target.element, target.slot, path, unbound),
    };
  }

  #after(progress: Progress, { step, estimate }: Move): Progress {
    const unbound = new Set(progress.unbound);
    for (const slot of stepSlots(step)) unbound.delete(slot);
    const links = step.kind === "scan" ? progress.links : progress.links.filter((link) => link !== step.link);
    const runs = this.#runs(step, progress);
    const work = estimate.work + this.#jumpWork(step, progress);
    const cost = progress.cost + runs * work + (estimate.setUp ?? 0) / this.#inputRows;
    const candidates = runs * Math.min(estimate.rows, estimate.work);
    const rows = progress.rows * estimate.rows;
    const next = this.#applyConditions({ ...progress, links, rows, cost }, unbound, candidates);
    const bound = stepSlots(step).filter((slot) => progress.unbound.has(slot) && this.#model.graph.nodes.has(slot));
    const fanOut = progress.rows > 0 ? next.rows / progress.rows : 0;
    const weight = progress.weight * (estimate.counted ? Math.max(1, fanOut) : 1);
    const arrivals = new Map(progress.arrivals);
    for (const slot of bound) arrivals.set(slot, runs * fanOut);
    const steps = [...progress.steps, { ...step, rows: next.rows }];
    return { ...next, steps, weight, arrivals, latest: bound.at(-1) ?? progress.latest };
  }

  /** A step runs for each row, unless it begins a branch that is worked out once for each node. */
  #runs(step: Step, progress: Progress): number {
    const { arrivals, unbound } = progress;
    const rows = progress.rows / progress.weight;
    if (step.kind !== "walk") return rows;
    const [from, to] = endsOf(step);
    const nodes = this.#model.mostRuns(from, to, unbound);
    return nodes === null ? rows : Math.min(rows, nodes, arrivals.get(from) ?? rows);
  }

  /** Only the nodes of a whole scan come in the order of their pages. */
  #jumpWork(step: Step, { steps }: Progress): number {
    if (step.kind !== "walk") return 0;
    const [from] = endsOf(step);
    const isInOrder = steps.some((each) => each.kind === "scan" && each.slot === from && each.access.kind === "all");
    return isInOrder ? 0 : this.#model.jumpWork(from);
  }

  /** Counts in the conditions that can now be decided, on the `candidates` rows that reach them. */
  #applyConditions(progress: Progress, unbound: Set<Slot>, candidates = 0): Progress {
    for (const { slot, value } of this.#model.graph.derived) {
      if (exprDependencies(value).slots.isDisjointFrom(unbound)) unbound.delete(slot);
    }
    let { rows, cost } = progress;
    const conditions: Expr[] = [];
    for (const condition of progress.conditions) {
      if (exprDependencies(condition).slots.isDisjointFrom(unbound)) {
        rows *= this.#model.selectivity(condition);
        cost += candidates * this.#model.conditionWork(condition, progress.latest);
      } else {
        conditions.push(condition);
      }
    }
    return { ...progress, unbound, conditions, rows: Math.min(rows, Number.MAX_SAFE_INTEGER), cost };
  }
}

/** The lower the better: the work so far, and a unit for each row that is still to be carried on. */
function promiseOf({ cost, rows, weight }: Progress): number {
  return cost + rows / weight;
}

interface ScanTarget {
  readonly element: ElementKind;
  readonly slot: Slot;
  readonly label: LabelExpr | null;
}

/** The slots that are bound once the step has run. */
export function stepSlots(step: Step): Slot[] {
  return step.kind === "scan" ? [step.slot] : linkSlots(step.link);
}

/** Where a walk starts, and where it arrives. */
export function endsOf({ link, reversed }: Step & { readonly kind: "walk" }): [from: Slot, to: Slot] {
  return reversed ? [link.right, link.left] : [link.left, link.right];
}
