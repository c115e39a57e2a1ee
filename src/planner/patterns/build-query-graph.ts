/*
 * Turns patterns, which are sequences, into a query graph of nodes and links, which has no direction of travel.
 * `(a)-[e]->(b), (b)(c)-[]->{1,3}(d)` becomes:
 *
 *   nodes    a, b, d          c stands beside b, so union-find makes it a second name for the same node
 *   links    a ─e→ b          an edge link
 *            b ─{1,3}→ d      a path link, which is matched as a whole
 *
 * Path modes and DIFFERENT EDGES become conditions between the links.
 */

import { JOIN_PATH } from "../../executor/paths/path-functions.ts";
import { conjuncts, elementColumn, hasLabel } from "../../plan/build.ts";
import { exprDependencies, slotsRead } from "../../plan/dependencies.ts";
import type { Expr, LabelExpr, Slot } from "../../plan/expression.ts";
import type { Restriction } from "../../plan/hop.ts";
import { bothLabels } from "../../plan/labels.ts";
import type { Assignment } from "../../plan/operators/extend.ts";
import {
  type GraphPattern,
  type GroupPart,
  type NodePart,
  type PathPattern,
  type PatternPart,
  patternSlots,
  type Selector,
} from "../../plan/pattern.ts";
import { BOOL } from "../../values/type.ts";
import type { PlanningContext } from "../context.ts";
import {
  allParts,
  expressionsIn,
  isPlainGroup,
  leadingNodes,
  outerConditions,
  restrict,
  sequenceOf,
  UNRESTRICTED,
} from "./parts.ts";
import type { Link, PathLink, QueryGraph } from "./query-graph.ts";
import { differentEdges, modeConditions, overPath, type Segment } from "./uniqueness.ts";

export function buildQueryGraph(patterns: readonly GraphPattern[], context: PlanningContext): QueryGraph {
  const builder = new QueryGraphBuilder(patterns, context);
  for (const pattern of patterns) builder.addPattern(pattern);
  return builder.finish();
}

class QueryGraphBuilder {
  readonly #context: PlanningContext;
  readonly #unbound = new Set<Slot>();
  readonly #labels: { readonly slot: Slot; readonly label: LabelExpr | null }[] = [];
  /** Union-find: node patterns that stand side by side are one node. */
  readonly #sameAs = new Map<Slot, Slot>();
  readonly #links: Link[] = [];
  readonly #conditions: Expr[] = [];
  readonly #writtenOrder = new Map<Expr, number>();
  /** Conditions and path variables that are written once every node's final slot is known. */
  readonly #segments: { readonly segment: Segment; readonly group: GroupPart }[] = [];
  readonly #imported = new Set<Slot>();
  readonly #firstOwnSlot: Slot;
  /** Where the path being added has got to. */
  #current: Slot = 0;

  constructor(patterns: readonly GraphPattern[], context: PlanningContext) {
    this.#context = context;
    this.#firstOwnSlot = context.slotCount;
    for (const { paths, imported } of patterns) {
      for (const slot of imported) if (!this.#unbound.has(slot)) this.#imported.add(slot);
      for (const slot of paths.flatMap((path) => patternSlots(path.body))) {
        if (!this.#imported.has(slot)) this.#unbound.add(slot);
      }
    }
  }

  addPattern(pattern: GraphPattern): void {
    const firstLink = this.#links.length;
    const restriction = { ...UNRESTRICTED, edges: pattern.differentEdges };
    for (const path of pattern.paths) this.#addPath(path, restriction);
    if (pattern.differentEdges) this.#conditions.push(...differentEdges(this.#links.slice(firstLink), this.#context));
    this.#addWritten(conjuncts(pattern.where));
  }

  #addPath({ body, selector }: PathPattern, restriction: Restriction): void {
    this.#moveToNewNode();
    if (selector === null || selectsOneLink(body)) {
      this.#addPart(body, restriction, selector);
      return;
    }
    // The ends stand in the query graph as well as in the link: a condition on them alone commutes with the selector.
    const sequence = sequenceOf(body);
    const [first, last] = [leadingNodes(sequence), leadingNodes(sequence.toReversed())];
    const ends = new Set([...first, ...last].map((node) => node.slot));
    const inner = new Set(patternSlots(body)).difference(ends);
    for (const node of first) this.#addNode(node);
    this.#addPathLink(body, restriction, selector, ends);
    for (const node of last) this.#addNode(node);
    for (const condition of outerConditions(body)) {
      const { slots, volatile } = exprDependencies(condition);
      if (!volatile && slots.isDisjointFrom(inner)) this.#addWritten([condition]);
    }
  }

  #addPart(part: PatternPart, restriction: Restriction, selector: Selector | null): void {
    if (part.kind === "node") {
      this.#addNode(part);
    } else if (part.kind === "edge") {
      const { slot: edge, direction, label } = part;
      this.#links.push({ kind: "edge", left: this.#current, right: this.#moveToNewNode(), edge, direction, label });
    } else if (isPlainGroup(part)) {
      const [start, firstLink] = [this.#current, this.#links.length];
      for (const inner of part.parts) this.#addPart(inner, restrict(restriction, part.mode), selector);
      this.#segments.push({ segment: { start, links: this.#links.slice(firstLink) }, group: part });
    } else {
      this.#addPathLink(part, restriction, selector, new Set());
      return;
    }
    this.#addWritten(conjuncts(part.where));
  }

  #addWritten(conditions: readonly Expr[]): void {
    for (const condition of conditions) this.#writtenOrder.set(condition, this.#conditions.push(condition));
  }

  #addNode({ slot, label }: NodePart): void {
    this.#labels.push({ slot, label });
    const [first, second] = [this.#rootOf(slot), this.#rootOf(this.#current)];
    if (first === second) return;
    // A bound slot must stand for the node. Otherwise a variable should, since conditions name it.
    const rank = (root: Slot): number => {
      if (this.#imported.has(root)) return 3;
      return this.#context.slotNames.has(root) ? 2 : Number(root < this.#firstOwnSlot);
    };
    if (rank(first) > rank(second)) this.#sameAs.set(second, first);
    else this.#sameAs.set(first, second);
  }

  #addPathLink(part: PatternPart, restriction: Restriction, selector: Selector | null, ends: ReadonlySet<Slot>): void {
    const pathSlot = this.#newSlot();
    const inside = new Set(patternSlots(part));
    const atTheEnd = new Set(outerConditions(part));
    const onTheWay = expressionsIn(part).filter((expr) => !atTheEnd.has(expr));
    const requires = slotsRead(expressionsIn(part)).difference(inside).union(slotsRead(onTheWay).intersection(ends));
    const defines = [...inside.difference(ends), pathSlot];
    const [left, right] = [this.#current, this.#moveToNewNode()];
    this.#links.push({ kind: "path", left, right, part, selector, restriction, pathSlot, requires, defines });
  }

  #moveToNewNode(): Slot {
    this.#current = this.#newSlot();
    this.#labels.push({ slot: this.#current, label: null });
    return this.#current;
  }

  #newSlot(): Slot {
    const slot = this.#context.newSlot();
    this.#unbound.add(slot);
    return slot;
  }

  #rootOf(slot: Slot): Slot {
    let root = slot;
    for (let parent = this.#sameAs.get(root); parent !== undefined; parent = this.#sameAs.get(root)) root = parent;
    return root;
  }

  finish(): QueryGraph {
    const nodes = new Map<Slot, LabelExpr | null>();
    for (const { slot, label } of this.#labels) {
      const root = this.#rootOf(slot);
      nodes.set(root, bothLabels(nodes.get(root) ?? null, label));
    }
    const edges = this.#links.flatMap((link) => (link.kind === "edge" ? [link.edge] : []));
    const shared = new Set([...this.#labels.map((node) => node.slot), ...edges, ...this.#imported]);
    const links = this.#links.map((link) => this.#withRoots(link.kind === "path" ? joinedOn(link, shared) : link));

    const derived: Assignment[] = [];
    const conditions = [...this.#checksOnImported(nodes, links), ...this.#conditions];
    for (const slot of this.#sameAs.keys()) {
      const value = elementColumn("node", this.#rootOf(slot));
      if (this.#imported.has(slot)) {
        conditions.push({
          kind: "compare",
          operator: "=",
          left: elementColumn("node", slot),
          right: value,
          type: BOOL,
        });
      } else {
        derived.push({ slot, value });
      }
    }
    for (const { segment, group } of this.#segments) {
      const final = { start: this.#rootOf(segment.start), links: segment.links.map((link) => this.#withRoots(link)) };
      conditions.push(...modeConditions(final, group.mode, this.#context));
      if (group.pathSlot !== null) derived.push({ slot: group.pathSlot, value: overPath(JOIN_PATH, final) });
    }
    return { nodes, links, conditions, writtenOrder: this.#writtenOrder, derived, unbound: this.#unbound };
  }

  #withRoots(link: Link): Link {
    return { ...link, left: this.#rootOf(link.left), right: this.#rootOf(link.right) };
  }

  #checksOnImported(nodes: QueryGraph["nodes"], links: readonly Link[]): Expr[] {
    return [...nodes].flatMap(([slot, label]): Expr[] => {
      if (!this.#imported.has(slot)) return [];
      if (label !== null) return [hasLabel("node", slot, label)];
      if (links.some((link) => link.left === slot || link.right === slot)) return [];
      const isNull: Expr = { kind: "isNull", operand: elementColumn("node", slot), type: BOOL };
      return [{ kind: "not", operand: isNull, type: BOOL }];
    });
  }
}

/** A variable inside a link that is also used outside it is bound first, and the link checks it. */
function joinedOn(link: PathLink, shared: ReadonlySet<Slot>): PathLink {
  const defines = new Set(link.defines);
  return {
    ...link,
    requires: link.requires.union(defines.intersection(shared)),
    defines: [...defines.difference(shared)],
  };
}

/** Whether a selector's path is one quantified group or union between its ends, with no condition across the two. */
function selectsOneLink(body: GroupPart): boolean {
  const [link, ...others] = sequenceOf(body).filter((part) => part.kind !== "node");
  if (link === undefined || link.kind === "edge" || others.length > 0) return false;
  const pathSlots = allParts(body).flatMap((part) => (part.kind === "group" ? (part.pathSlot ?? []) : []));
  return slotsRead(outerConditions(body)).isDisjointFrom(new Set([...patternSlots(link), ...pathSlots]));
}
