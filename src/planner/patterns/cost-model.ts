/*
 * Cardinality estimation, from the catalogue's counts of elements by label set and of edges between label sets.
 *
 * With 1,000 Person nodes and 5,000 Knows edges between them, a hop from a Person gives 5 rows, and a hop to a node
 * that is already bound gives 5 / 1,000. A range condition keeps 0.3 of its rows. An equality keeps the share that a
 * sample suggests. Conditions are taken to be independent, and every node to have the average degree, so hubs are
 * underestimated.
 */

import { conjuncts, disjuncts } from "../../plan/build.ts";
import { exprDependencies, slotsRead } from "../../plan/dependencies.ts";
import type { Expr, LabelExpr, Slot } from "../../plan/expression.ts";
import { requiredLabels } from "../../plan/labels.ts";
import type { Shortcut } from "../../plan/operators/expand.ts";
import type { JoinKey } from "../../plan/operators/join.ts";
import type { IndexDefinition, LabelSetFilter } from "../../storage/graph.ts";
import type { ElementKind } from "../../values/value.ts";
import type { Demand, PlanningContext } from "../context.ts";
import { asWritten } from "../guards.ts";
import { equalities, mostHashedElements } from "../hash-joins.ts";
import { hasSubquery } from "../rewrite.ts";
import { intersection, type Statistics } from "../statistics.ts";
import { type AccessPath, accessPaths, isEquality, type Sargable, sargables, valuesOf } from "./access-paths.ts";
import { Branches } from "./branches.ts";
import { asAdjacency, suitsHop } from "./hop-tests.ts";
import { reverseHop } from "./parts.ts";
import { estimatePaths } from "./path-estimate.ts";
import type { EdgeLink, Link, PathLink, QueryGraph } from "./query-graph.ts";

/** For each input row: the rows that a step gives, and the work that it does, in units of one edge followed. */
export interface Estimate {
  readonly rows: number;
  readonly work: number;
  /** Done only once, however many rows come. */
  readonly setUp?: number;
  /** The step gives one row with the number of its matches. */
  readonly counted?: boolean;
}

const RANGE_SELECTIVITY = 0.3;
const PREFIX_SELECTIVITY = 0.05;
const SEARCH_SELECTIVITY = 0.002;
const UNKNOWN_SELECTIVITY = 0.5;
const UNSAMPLED_EQUALITY_SELECTIVITY = 0.01;
const COMPUTED_JOIN_SELECTIVITY = 0.01;
const TYPICAL_LIST_LENGTH = 10;
/** Finding what can be counted takes a pass over the pattern for each move, so larger ones are estimated without it. */
const LARGEST_FACTORED = 64;
/** Each branch of an OR may need an automatic index of its own. */
const MOST_UNITED = 32;
const SEEK_WORK = 3;
const NODES_PER_JUMP_WORK = 10_000;
const MOST_JUMP_WORK = 10;
const COUNTED_EDGE_WORK = 0.1;
const HASH_PROBE_WORK = 5;
const SUBQUERY_WORK = 20;
/** An automatic index reads every element of its label, but then serves many queries. */
const INDEX_BUILD_SHARE = 0.02;
/** A statement that writes may fill the label that it scans, as MERGE does row by row. */
const GROWTH_WHILE_WRITING = 1000;
/**
 * Averages cannot tell a shallow forest from one long chain. Where a search could be told its end beforehand, it is
 * charged for this share of the nodes that it might run on through.
 */
const LONG_PATH_RISK = 0.1;

/** Estimates for one query graph. */
export class CostModel {
  readonly #growth: number;
  readonly graph: QueryGraph;
  readonly demand: Demand;
  readonly sargables: ReadonlyMap<Slot, readonly Sargable[]>;
  /** The slots that conditions and later operators read, leaving out the conditions that a hop tests itself. */
  readonly read: ReadonlySet<Slot>;
  readonly #context: PlanningContext;
  /** The equalities that only a hash join can serve, with the computed side on the right. */
  readonly #computedKeys: readonly JoinKey[];
  /** For each OR that has some in every branch: the sargable conditions of each branch. */
  readonly #alternatives: readonly Sargable[][][];
  readonly #isSmall: boolean;
  readonly #branches: Branches | null;
  readonly #statistics: Statistics;
  readonly #labelled = new Map<Slot, LabelSetFilter>();
  readonly #selectivities = new Map<Expr, number>();

  constructor(graph: QueryGraph, demand: Demand, context: PlanningContext) {
    this.#growth = context.graphState === "original" ? 0 : GROWTH_WHILE_WRITING;
    this.graph = graph;
    this.demand = demand;
    this.sargables = Map.groupBy(graph.conditions.flatMap(sargables), (sargable) => sargable.slot);
    this.#alternatives = graph.conditions
      .map((condition) => disjuncts(asWritten(condition)).map((branch) => conjuncts(branch).flatMap(sargables)))
      .filter(
        (branches) =>
          branches.length > 1 && branches.length <= MOST_UNITED && branches.every((branch) => branch.length > 0),
      );
    this.read = slotsRead(graph.conditions.filter((part) => !suitsHop(part))).union(demand.slots);
    this.#isSmall = graph.links.length + graph.conditions.length <= LARGEST_FACTORED;
    this.#branches =
      demand.rows !== "all" && context.mayCache && this.#isSmall ? new Branches(graph, demand.slots) : null;
    this.#computedKeys = equalities(graph.conditions).filter(
      ({ left, right }) =>
        right.kind !== "property" &&
        right.kind !== "column" &&
        slotsRead([left]).size > 0 &&
        !slotsRead([right]).isDisjointFrom(graph.unbound),
    );
    this.#context = context;
    this.#statistics = context.statistics;
    for (const [slot, label] of graph.nodes) this.#narrow(slot, this.#noteLabel("node", slot, label));
    for (const link of graph.links) {
      if (link.kind !== "edge") continue;
      this.#noteLabel("edge", link.edge, link.label);
      this.#narrow(link.left, this.#statistics.origins(link));
      this.#narrow(link.right, this.#statistics.origins(reverseHop(link)));
    }
  }

  /** Those that can be scanned by range. */
  indexesOn(element: ElementKind, label: LabelExpr | null): IndexDefinition[] {
    const labels = requiredLabels(label);
    return this.#statistics.catalog.indexes.filter(
      (index) => index.method === "btree" && index.kind === element && labels.includes(index.label),
    );
  }

  searchIndexesOn(element: ElementKind): IndexDefinition[] {
    return this.#statistics.catalog.indexes.filter(({ method, kind }) => method === "text" && kind === element);
  }

  /** The rows are those before any condition, as for a link: the caller applies the selectivities. */
  scan(
    element: ElementKind,
    slot: Slot,
    { access, serves, branches }: AccessPath,
    unbound: ReadonlySet<Slot>,
  ): Estimate {
    const labelled = this.#statistics.count(element, this.#labelled.get(slot) ?? null);
    const rows = element === "node" ? this.#nodeCount(slot) : labelled;
    if (access.kind === "all") {
      const isHashed =
        this.#context.mayCache && labelled <= mostHashedElements(this.#context) && this.#hasHashKey(slot, unbound);
      return isHashed
        ? { rows, work: HASH_PROBE_WORK, setUp: 2 * labelled }
        : { rows, work: SEEK_WORK + labelled + this.#growth };
    }
    if (branches !== undefined) {
      const parts = branches.map((branch) => this.scan(element, slot, branch, unbound));
      const total = (cost: "work" | "setUp"): number => parts.reduce((sum, part) => sum + (part[cost] ?? 0), 0);
      return { rows, work: total("work"), setUp: total("setUp") };
    }
    const found = serves.reduce((count, { condition }) => count * this.selectivity(condition), rows);
    const setUp = access.kind === "lookup" ? 1 + labelled * INDEX_BUILD_SHARE : 0;
    const searches = serves.reduce((count, sargable) => count * triesOf(sargable), 1);
    return { rows, work: SEEK_WORK + (searches - 1) + found, setUp };
  }

  /** Whether something computed from the element alone equals something of the rows so far. */
  #hasHashKey(slot: Slot, unbound: ReadonlySet<Slot>): boolean {
    return this.#computedKeys.some(({ left, right }) => {
      const [outer, inner] = [exprDependencies(left).slots, exprDependencies(right).slots];
      return inner.size === 1 && inner.has(slot) && outer.size > 0 && outer.isDisjointFrom(unbound);
    });
  }

  /** The ways to find a hop's far node and its edge by equalities whose values are known. */
  shortcuts(link: EdgeLink, to: Slot, unbound: ReadonlySet<Slot>): Shortcut[] {
    const targets = [
      { element: "node", slot: to, label: this.graph.nodes.get(to) ?? null },
      { element: "edge", slot: link.edge, label: link.label },
    ] as const;
    return targets.flatMap(({ element, slot, label }) => {
      const known = unbound.has(slot) ? this.usable(slot, unbound).filter(isEquality) : [];
      const [best] = accessPaths(known, requiredLabels(label), this.indexesOn(element, label));
      return best === undefined ? [] : [{ element, access: best.access }];
    });
  }

  /** The share of a slot's elements that its sargable conditions on constants keep. */
  ownSelectivity(slot: Slot): number {
    const own = this.sargables.get(slot)?.filter(({ value }) => exprDependencies(value).slots.size === 0) ?? [];
    return own.reduce((share, { condition }) => share * this.selectivity(condition), 1);
  }

  /** The slot's sargable conditions whose values are known. */
  usable(slot: Slot, unbound: ReadonlySet<Slot>): Sargable[] {
    return usableAmong(this.sargables.get(slot) ?? [], slot, unbound);
  }

  /** As `usable`, for each branch of each OR. */
  usableAlternatives(slot: Slot, unbound: ReadonlySet<Slot>): Sargable[][][] {
    return this.#alternatives.map((branches) => {
      this.#context.budget.step(30 * branches.length);
      return branches.map((branch) => usableAmong(branch, slot, unbound));
    });
  }

  walk(link: Link, reversed: boolean, unbound: ReadonlySet<Slot>): Estimate {
    const [from, to] = reversed ? [link.right, link.left] : [link.left, link.right];
    if (link.kind === "edge") {
      const hop = this.#hop(link, from, to, unbound);
      return unbound.has(to) ? hop : { rows: hop.rows / this.#nodeCount(to), work: SEEK_WORK };
    }
    const { rows, work, hidden } = this.#path(link, from, to, reversed);
    if (unbound.has(to)) return { rows, work: work + hidden };
    const searchesBothWays = link.selector !== null || this.demand.rows === "distinct";
    const intoWork = searchesBothWays ? 2 * Math.sqrt(work + hidden) : work + 2 * Math.sqrt(hidden);
    return { rows: rows / this.#nodeCount(to), work: intoWork };
  }

  /** The average number of these hops from a node. */
  fanOut(link: EdgeLink, from: Slot): number {
    const choice = from === link.left ? link : reverseHop(link);
    return this.#statistics.hops(choice, this.#domain(from), null) / this.#nodeCount(from);
  }

  /** The share of a bound edge's orientations that fit the nodes bound already. */
  endpoints(link: EdgeLink, bound: readonly Slot[]): Estimate {
    const rows = bound.reduce((share, slot) => share / this.#nodeCount(slot), link.direction === "both" ? 2 : 1);
    return { rows, work: 1 };
  }

  /** The most times that a walk from one node to another has to run, if it is remembered for each start. */
  mostRuns(from: Slot, to: Slot, unbound: ReadonlySet<Slot>): number | null {
    return this.#branches?.beyond(from, to)?.isSubsetOf(unbound) ? this.#nodeCount(from) : null;
  }

  /** What it adds to meet a node out of order: the more nodes it may be, the less likely its page is at hand. */
  jumpWork(slot: Slot): number {
    return Math.min(MOST_JUMP_WORK, this.#nodeCount(slot) / NODES_PER_JUMP_WORK);
  }

  /** `latest` is the node that the step before the last one bound. */
  conditionWork(condition: Expr, latest: Slot | null): number {
    const adjacency = asAdjacency(condition);
    // A node's neighbours are marked again each time that it changes.
    if (adjacency !== null) return adjacency.left === latest || adjacency.right === latest ? SEEK_WORK : 1;
    return hasSubquery(condition) ? SUBQUERY_WORK : 1;
  }

  selectivity(condition: Expr): number {
    let selectivity = this.#selectivities.get(condition);
    if (selectivity === undefined) {
      selectivity = this.#estimateSelectivity(asWritten(condition));
      this.#selectivities.set(condition, selectivity);
    }
    return selectivity;
  }

  #estimateSelectivity(condition: Expr): number {
    const sargable = sargables(condition).find(({ slot }) => this.#labelled.has(slot));
    if (sargable !== undefined && isEquality(sargable)) {
      return Math.min(1, triesOf(sargable) * this.#equalitySelectivity(sargable));
    }
    if (sargable?.test === "like" || sargable?.test === "startsWith") return PREFIX_SELECTIVITY;
    if (sargable?.test === "search") return SEARCH_SELECTIVITY;
    if (sargable !== undefined) return RANGE_SELECTIVITY;
    if (condition.kind === "compare" && condition.operator === "=" && exprDependencies(condition).slots.size > 1)
      return COMPUTED_JOIN_SELECTIVITY;
    if (condition.kind === "hasLabel" || (condition.kind === "compare" && condition.operator === "<>")) return 1;
    if (condition.kind === "and") return condition.operands.reduce((share, part) => share * this.selectivity(part), 1);
    if (condition.kind !== "or") return exprDependencies(condition).slots.size === 0 ? 1 : UNKNOWN_SELECTIVITY;
    return Math.min(
      1,
      condition.operands.reduce((sum, operand) => sum + this.selectivity(operand), 0),
    );
  }

  #equalitySelectivity({ element, slot, property }: Sargable): number {
    const labelled = this.#labelled.get(slot) as LabelSetFilter;
    const count = element === "node" ? this.#nodeCount(slot) : this.#statistics.count("edge", labelled);
    if (property === "_id") return 1 / count;
    // A sample reads pages, which is worth it only when there is a choice of where or how to start.
    const candidates = [...this.sargables.values()].filter((tests) => tests.some(isEquality));
    const hasChoice =
      candidates.length > 1 ||
      this.demand.nearest !== undefined ||
      candidates.some((tests) => tests.length > 1 && tests.some(({ test }) => test === "in")) ||
      this.sargables.values().some((tests) => tests.some(({ test }) => test === "search")) ||
      this.#computedKeys.length > 0 ||
      this.#alternatives.length > 0 ||
      this.graph.nodes.keys().some((node) => !this.graph.unbound.has(node));
    const startsById = candidates.flat().some((other) => other.property === "_id");
    if (!hasChoice || startsById || !this.#context.optimize)
      return Math.max(1 / count, UNSAMPLED_EQUALITY_SELECTIVITY / Math.sqrt(count));
    return Math.max(1 / count, this.#statistics.equalitySelectivity(element, labelled, property));
  }

  #hop(link: EdgeLink, from: Slot, to: Slot, unbound: ReadonlySet<Slot>): Estimate {
    const choice = from === link.left ? link : reverseHop(link);
    const perNode = (far: LabelSetFilter | null): number =>
      this.#statistics.hops(choice, this.#domain(from), far) / this.#nodeCount(from);
    const counted = this.#isCounted(link, to, unbound);
    // Edges come in no particular order of id, so reading their properties jumps from page to page.
    const workPerEdge = counted ? COUNTED_EDGE_WORK : this.read.has(link.edge) ? 3 : 1;
    return { rows: perNode(this.#domain(to)), work: SEEK_WORK + perNode(null) * workPerEdge, counted };
  }

  /** Whether only the number of these hops matters, since the pattern ends there and nothing reads them. */
  #isCounted(link: EdgeLink, to: Slot, unbound: ReadonlySet<Slot>): boolean {
    if (!this.#isSmall || this.demand.rows !== "count") return false;
    if (this.read.has(link.edge) || this.read.has(to)) return false;
    const own = new Set([link.edge, to]);
    const waitsForMore = (condition: Expr): boolean => {
      const { slots } = exprDependencies(condition);
      return !slots.isDisjointFrom(own) && !slots.difference(own).isDisjointFrom(unbound);
    };
    const { links, conditions } = this.graph;
    const goesOn = links.some((other) => other !== link && (other.left === to || other.right === to));
    return !goesOn && !conditions.some(waitsForMore);
  }

  /** `hidden` is work that the averages do not show. */
  #path(link: PathLink, from: Slot, to: Slot, reversed: boolean): Estimate & { readonly hidden: number } {
    const { paths, fanOut, ends, mayRunOn } = estimatePaths(link, reversed, this.#domain(from), this.#statistics);
    const found = link.selector !== null || this.demand.rows === "distinct" ? Math.min(paths, ends) : paths;
    const hidden = mayRunOn && this.sargables.get(to)?.some(isEquality) ? ends * LONG_PATH_RISK : 0;
    return { rows: found * Math.min(1, this.#nodeCount(to) / ends), work: (SEEK_WORK + fanOut) * found, hidden };
  }

  #noteLabel(element: ElementKind, slot: Slot, label: LabelExpr | null): LabelSetFilter {
    const filter = this.#statistics.filter(element, label);
    this.#labelled.set(slot, filter);
    return filter;
  }

  #narrow(slot: Slot, filter: LabelSetFilter): void {
    const known = this.#domain(slot);
    // A bound node may well have none of a later pattern's edges, so what is known of it stays.
    if (known !== null && !this.graph.unbound.has(slot)) return;
    this.#context.domains.set(slot, known === null ? filter : intersection(known, filter));
  }

  #domain(slot: Slot): LabelSetFilter | null {
    return this.#context.domains.get(slot) ?? null;
  }

  #nodeCount(slot: Slot): number {
    return this.#statistics.count("node", this.#domain(slot));
  }
}

function usableAmong(sargables: readonly Sargable[], slot: Slot, unbound: ReadonlySet<Slot>): Sargable[] {
  const isKnown = (value: Expr): boolean => exprDependencies(value).slots.isDisjointFrom(unbound);
  return sargables.filter((sargable) => sargable.slot === slot && valuesOf(sargable).every(isKnown));
}

function triesOf({ test, value }: Sargable): number {
  if (test !== "in") return 1;
  return value.kind === "array" ? Math.max(1, value.items.length) : TYPICAL_LIST_LENGTH;
}
