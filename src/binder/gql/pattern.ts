import { invalidQuery } from "../../common/errors.ts";
import type {
  EdgeSyntax,
  Expression,
  GraphPatternSyntax,
  NodeSyntax,
  PartSyntax,
  PathSyntax,
  QuantifiedSyntax,
  SelectorSyntax,
} from "../../language/ast.ts";
import { conjunction } from "../../plan/build.ts";
import type { Expr, LabelExpr } from "../../plan/expression.ts";
import { bothLabels } from "../../plan/labels.ts";
import type { EdgePart, GroupPart, PathPattern, PatternPart, Selector } from "../../plan/pattern.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { typeName } from "../../values/type.ts";
import { isNumberType } from "../../values/type-rules.ts";
import { asCondition } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { compare } from "../expression/comparison.ts";
import type { Scope } from "../scope.ts";
import { bindLabelConditions } from "./labels.ts";
import { type Nesting, PatternVariables } from "./pattern-variables.ts";
import { bindProperty } from "./schema.ts";
import { scopeOf, type WorkingTable } from "./working-table.ts";

/** Every stored edge is directed, so an undirected edge pattern gets a label that nothing has. */
const NO_LABEL_FITS: LabelExpr = {
  kind: "and",
  operands: [{ kind: "anyLabel" }, { kind: "not", operand: { kind: "anyLabel" } }],
};

const PLAIN_GROUP = { kind: "group", mode: "WALK", where: null, pathSlot: null, quantifier: null } as const;

interface Position {
  readonly nesting: Nesting;
  /** Whether a selector or a mode keeps an unbounded quantifier here from giving endless paths. */
  readonly isBounded: boolean;
  /** Whether every match of the pattern passes through here. */
  readonly isCertain: boolean;
  /** Whether each repetition here must have a COST. */
  readonly needsCost: boolean;
}

export function bindPattern(
  context: BindContext,
  syntax: GraphPatternSyntax,
  table: WorkingTable,
): { readonly plan: LogicalPlan; readonly variables: PatternVariables } {
  const variables = new PatternVariables(context, table, syntax.paths);
  const binder = new PatternBinder(context, scopeOf(table, "a pattern"), variables);
  const byDefault = context.rules.differentEdges && !syntax.paths.some(({ mode }) => mode === "WALK");
  const differentEdges = syntax.mode === null ? byDefault : syntax.mode === "differentEdges";
  const paths = syntax.paths.map((path) => binder.path(path, differentEdges));
  const where = binder.condition(syntax.where, []);
  const { conversions: assignments, imported } = variables;
  const input: LogicalPlan = assignments.length === 0 ? table.plan : { kind: "extend", input: table.plan, assignments };
  return { plan: { kind: "match", input, pattern: { paths, where, differentEdges, imported } }, variables };
}

class PatternBinder {
  readonly #context: BindContext;
  readonly #outer: Scope;
  readonly #variables: PatternVariables;
  #costs = 0;

  constructor(context: BindContext, outer: Scope, variables: PatternVariables) {
    this.#context = context;
    this.#outer = outer;
    this.#variables = variables;
  }

  path(syntax: PathSyntax, differentEdges: boolean): PathPattern {
    const selector = syntax.selector && this.#selector(syntax.selector);
    const costsBefore = this.#costs;
    const needsCost = selector?.by === "cost";
    const isBounded = differentEdges || selector !== null;
    const body = this.#group(syntax, { nesting: [], isBounded, isCertain: true, needsCost });
    if (needsCost && this.#costs === costsBefore) {
      throw invalidQuery("CHEAPEST needs an edge with a COST", syntax.place);
    }
    if (!this.#context.rules.nodelessPaths && !alwaysHasNode(syntax, body)) {
      throw invalidQuery("A path must hold at least one node, however often it repeats", syntax.place);
    }
    return { selector, body };
  }

  condition(syntax: Expression | null, nesting: Nesting): Expr | null {
    return syntax && asCondition(this.#context, this.#expression(syntax, nesting), "WHERE", syntax.place);
  }

  #expression(syntax: Expression, nesting: Nesting): Expr {
    return this.#context.bind.expression(this.#context, syntax, this.#scope(nesting));
  }

  #scope(nesting: Nesting): Scope {
    return this.#outer.withColumns(this.#variables.visibleFrom(nesting));
  }

  #selector({ pick, count }: SelectorSyntax): Selector {
    return {
      by: pick.startsWith("cheapest") ? "cost" : "length",
      groups: pick.endsWith("Groups"),
      count: count ? this.#count(count, "The number of paths") : 1,
    };
  }

  #count(syntax: Expression, subject: string): number {
    const value = this.#context.valueOf(this.#context.bind.expression(this.#context, syntax, this.#context.emptyScope));
    const count = typeof value === "bigint" || typeof value === "number" ? Number(value) : Number.NaN;
    if (Number.isInteger(count) && count >= 0) return count;
    throw invalidQuery(`${subject} must be an integer literal or parameter, 0 or more`, syntax.place);
  }

  #group(syntax: PathSyntax, outside: Position): GroupPart {
    const mode = syntax.mode ?? "WALK";
    const position = { ...outside, isBounded: outside.isBounded || mode !== "WALK" };
    const parts = syntax.parts.map((part) => this.#part(part, position));
    const pathSlot = this.#variables.columnOf(syntax)?.slot ?? null;
    return { ...PLAIN_GROUP, parts, mode, pathSlot, where: this.condition(syntax.where, position.nesting) };
  }

  #part(syntax: PartSyntax, position: Position): PatternPart {
    switch (syntax.kind) {
      case "path":
        return this.#group(syntax, position);
      case "quantified":
        return this.#quantified(syntax, position);
      case "union": {
        const branches = syntax.branches.map((branch) => ({
          ...PLAIN_GROUP,
          parts: branch.map((part) => this.#part(part, { ...position, isCertain: false })),
        }));
        return { kind: "union", branches, distinct: syntax.distinct };
      }
      default:
        return this.#element(syntax, position);
    }
  }

  #quantified(syntax: QuantifiedSyntax, position: Position): GroupPart {
    const { optional, place } = syntax;
    const min = syntax.min && !optional ? this.#count(syntax.min, "The lower bound") : 0;
    const max = optional ? 1 : syntax.max ? this.#count(syntax.max, "The upper bound") : Number.POSITIVE_INFINITY;
    if (syntax.isHopRange && (max === 0 || min > max)) return this.#withoutHops(syntax, min > 0, position);
    if (max === 0) throw invalidQuery("The upper bound of a quantifier must be 1 or more", place);
    if (min > max) throw invalidQuery(`The lower bound ${min} is above the upper bound ${max}`, place);
    if (max === Number.POSITIVE_INFINITY && !position.isBounded) {
      const hint = "Give an upper bound, a selector such as ANY SHORTEST, or a mode such as TRAIL.";
      throw invalidQuery("This quantifier could match endless paths", place, hint);
    }
    const inside = optional ? { isCertain: false } : { nesting: [...position.nesting, syntax] };
    const costsBefore = this.#costs;
    const part = this.#part(syntax.part, { ...position, ...inside });
    if (position.needsCost && !optional && this.#costs === costsBefore) {
      throw invalidQuery("Under CHEAPEST, a quantified pattern needs an edge with a COST", place);
    }
    if (!optional && !alwaysHasEdge(part))
      throw invalidQuery("A quantified pattern must hold at least one edge", place);
    const quantifier = { min, max, lists: this.#variables.listsOf(syntax) };
    return part.kind === "group" ? { ...part, quantifier } : { ...PLAIN_GROUP, parts: [part], quantifier };
  }

  /** `*0` stays at its first node, and `*2..1` matches nothing. Each becomes one hop that no edge can make. */
  #withoutHops(syntax: QuantifiedSyntax, needsHop: boolean, position: Position): GroupPart {
    const edge = this.#part(syntax.part, { ...position, nesting: [...position.nesting, syntax] }) as EdgePart;
    const quantifier = { min: Number(needsHop), max: 1, lists: this.#variables.listsOf(syntax) };
    return { ...PLAIN_GROUP, parts: [{ ...edge, label: NO_LABEL_FITS }], quantifier };
  }

  #element(syntax: NodeSyntax | EdgeSyntax, { nesting, isCertain }: Position): PatternPart {
    const context = this.#context;
    const element = this.#variables.columnOf(syntax);
    const { slot } = element;
    if (syntax.propertyParameter !== undefined) {
      const hint = "List the properties, as in {name: $map.name}.";
      throw invalidQuery(
        "Only CREATE and INSERT take a parameter for an element's properties",
        syntax.propertyParameter.place,
        hint,
      );
    }
    const labels = syntax.label && bindLabelConditions(context, syntax.label, element, this.#scope(nesting));
    const label = labels?.label ?? null;
    // An outer variable keeps its rows when this pattern fails, in OPTIONAL MATCH or a subquery.
    const narrows = label !== null && isCertain && !context.slotLabels.has(slot);
    if (narrows && !this.#variables.imported.includes(slot)) context.slotLabels.set(slot, label);
    if (syntax.properties?.length === 0 && !context.rules.emptyPropertyFilter) {
      throw invalidQuery("A property filter cannot be empty", syntax.place);
    }
    if (syntax.properties !== null && syntax.where !== null && !context.rules.filterWithWhere) {
      throw invalidQuery("An element takes a property filter or WHERE, not both", syntax.where.place);
    }
    const tests = (syntax.properties ?? []).map(({ name, value }) => {
      const property = bindProperty(context, element, name.text, name.place);
      return compare(context, "=", property, this.#expression(value, nesting), name.place);
    });
    const condition = this.condition(syntax.where, nesting);
    const where = conjunction([...(labels?.tests ?? []), ...tests, ...(condition === null ? [] : [condition])]);
    if (syntax.kind === "node") {
      if (syntax.cost !== null) throw invalidQuery("Only an edge has a COST", syntax.cost.place);
      return { kind: "node", slot, label, where };
    }
    const cost = syntax.cost && this.#cost(syntax.cost, nesting);
    if (syntax.direction !== "undirected")
      return { kind: "edge", slot, direction: syntax.direction, label, where, cost };
    return { kind: "edge", slot, direction: "both", label: bothLabels(label, NO_LABEL_FITS), where, cost };
  }

  #cost(syntax: Expression, nesting: Nesting): Expr {
    this.#costs++;
    const cost = this.#expression(syntax, nesting);
    if (isNumberType(cost.type) || cost.type.kind === "ANY" || cost.type.kind === "NULL") return cost;
    throw invalidQuery(`COST must be a number, not ${typeName(cost.type)}`, syntax.place);
  }
}

function alwaysHasEdge(part: PatternPart): boolean {
  if (part.kind === "union") return part.branches.every(alwaysHasEdge);
  return part.kind === "group" ? part.quantifier?.min !== 0 && part.parts.some(alwaysHasEdge) : part.kind === "edge";
}

/** An edge implies the nodes at its ends, which stay outside of its own quantifier. */
function alwaysHasNode(syntax: PartSyntax, bound: PatternPart): boolean {
  if (bound.kind !== "group") return true;
  const path = syntax.kind === "quantified" ? syntax.part : syntax;
  if (path.kind !== "path") return true;
  return bound.quantifier?.min !== 0 && path.parts.some((part, index) => alwaysHasNode(part, bound.parts[index]));
}
