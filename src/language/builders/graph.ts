import { invalidQuery, type Place } from "../../common/errors.ts";
import type {
  Change,
  CompositeQuery,
  ConstraintRule,
  EdgeSyntax,
  ElementSyntax,
  Expression,
  FromItem,
  GqlQuery,
  GqlStatement,
  GraphPatternSyntax,
  LabelExpression,
  LinearQuery,
  Name,
  OrderItem,
  PartSyntax,
  PathSyntax,
  Position,
  Projection,
  ProjectionItem,
  QuantifiedSyntax,
  SchemaStatement,
  SchemaTarget,
  SetOperator,
  YieldItem,
} from "../ast.ts";
import type { Token } from "../token.ts";
import type { Iteration } from "./lists.ts";
import { projection } from "./select.ts";

interface Block {
  readonly graphs: readonly (Name | null)[];
  readonly composite: CompositeQuery;
}

type PathPrefix = Partial<Pick<PathSyntax, "selector" | "mode">>;
export type SchemaName = Pick<SchemaTarget, "name" | "ifNotExists">;
export type Indexed = Omit<SchemaTarget, keyof SchemaName>;

export interface SchemaPattern {
  readonly element: "node" | "edge";
  readonly variable: Name;
  readonly label: Name;
  readonly otherLabels: readonly Name[];
}

export interface OwnedProperty {
  readonly owner: Name;
  readonly property: Name;
}

export type HopRange = Pick<QuantifiedSyntax, "min" | "max">;
type EdgeFiller = Omit<ElementSyntax, "place"> & { readonly hops?: HopRange };

const EMPTY_FILLER: EdgeFiller = { variable: null, label: null, properties: null, where: null, cost: null };

/** These mean the request's graph. */
const CURRENT_GRAPH = /^(?:CURRENT|HOME)_(?:PROPERTY_)?GRAPH$/i;

export function graphClause([, named]: [unknown, Name]): Name | null {
  return CURRENT_GRAPH.test(named.text) ? null : named;
}

export function query([named, first, rest]: [Name | null, Block, readonly Block[]], place: Place): GqlQuery {
  const blocks = [first, ...rest];
  const graphs = [named, ...blocks.flatMap((block) => block.graphs)].filter((graph) => graph !== null);
  return { kind: "gqlQuery", graphs, blocks: blocks.map((block) => block.composite), place };
}

export function composite([first, rest]: [LinearQuery, [SetOperator, Name | null, LinearQuery][]]): Block {
  return {
    graphs: rest.map(([, named]) => named),
    composite: { first, rest: rest.map(([operator, , operand]) => ({ operator, query: operand })) },
  };
}

export function nextBlock(
  [, items, named, block]: [Token, YieldItem[] | null, Name | null, Block],
  place: Place,
): Block {
  const yielding = (operand: LinearQuery): LinearQuery =>
    items === null ? operand : { ...operand, statements: [{ kind: "yield", items, place }, ...operand.statements] };
  const { first, rest } = block.composite;
  return {
    graphs: [named, ...block.graphs],
    composite: { first: yielding(first), rest: rest.map((step) => ({ ...step, query: yielding(step.query) })) },
  };
}

export function linear(
  statements: readonly (GqlStatement | GqlStatement[])[],
  result: LinearQuery["result"],
  place: Place,
): LinearQuery {
  const flat = statements.flat();
  // A procedure call that stands alone returns what it yields.
  const isWhere = (statement: GqlStatement): boolean => statement.kind === "filter" && statement.isWhere === true;
  const standsAlone = result === null && flat[0].kind === "callProcedure" && flat.slice(1).every(isWhere);
  return { statements: flat, result: standsAlone ? "variables" : result, place };
}

export function queryOf(
  named: Name | null,
  statements: readonly GqlStatement[],
  result: LinearQuery["result"],
  place: Place,
): GqlQuery {
  return query([named, composite([linear(statements, result, place), []]), []], place);
}

export function patternQuery([named, matched]: [Name | null, GraphPatternSyntax], place: Place): GqlQuery {
  return queryOf(named, [{ kind: "match", pattern: matched, yields: null, place }], null, place);
}

export function columnsQuery(
  [match, columns, , items]: [GqlStatement, Token, Token, ProjectionItem[]],
  place: Place,
): GqlQuery {
  return queryOf(null, [match], projection([null, items, null, null], columns.place), place);
}

export function graphTable(
  [, , named, inner, , alias]: [Token, Token, Name, GqlQuery, Token, Name | null],
  place: Place,
): FromItem {
  return { kind: "graphTable", query: { ...inner, graphs: [named, ...inner.graphs] }, alias, place };
}

export function fromMatch([, named, , matched]: [Token, Name, Token, GraphPatternSyntax], place: Place): FromItem {
  return { kind: "graphTable", query: patternQuery([graphClause([null, named]), matched], place), alias: null, place };
}

export function returnClause(
  [, projected, orderBy, page]: [Token, Projection, OrderItem[] | null, Partial<Projection>],
  place: Place,
): Projection {
  return { ...projected, orderBy: orderBy ?? [], ...page, place };
}

export function withStatement(
  [, projected, condition]: [Token, Projection, Expression | null],
  place: Place,
): GqlStatement[] {
  return followedByWhere([{ kind: "with", projection: projected, place }, condition]);
}

export function followedByWhere([statement, condition]: [GqlStatement, Expression | null]): GqlStatement[] {
  if (condition === null) return [statement];
  return [statement, { kind: "filter", condition, isWhere: true, place: condition.place }];
}

export function forStatement(
  [, variable, , list, position]: [Token, Name, Token, Expression, Position | null],
  place: Place,
): GqlStatement {
  return { kind: "for", variable, list, position, place };
}

export function merge(
  [, merged, actions]: [Token, PathSyntax, { onMatch: boolean; changes: Change[] }[]],
  place: Place,
): GqlStatement {
  const on = (matched: boolean): Change[] =>
    actions.flatMap(({ onMatch, changes }) => (onMatch === matched ? changes : []));
  return { kind: "merge", path: merged, onCreate: on(false), onMatch: on(true), place };
}

/** The inner CALL lets each item see what those before it wrote, and the outer one leaves the rows as they are. */
export function forEach(
  [, , { item, list }, , writes]: [Token, Token, Iteration, Token, GqlStatement[]],
  place: Place,
): GqlStatement {
  const call = (statements: readonly GqlStatement[]): GqlStatement => ({
    kind: "callQuery",
    imports: "all",
    query: queryOf(null, statements, null, place),
    place,
  });
  return call([{ kind: "for", variable: item, list, position: null, place }, call(writes)]);
}

export function pattern(
  [mode, paths, keep, where]: [GraphPatternSyntax["mode"], PathSyntax[], [Token, PathPrefix] | null, Expression | null],
  place: Place,
): GraphPatternSyntax {
  if (keep !== null && paths.some(({ selector }) => selector !== null)) {
    throw invalidQuery("KEEP cannot apply to a path that has a search prefix", keep[0].place);
  }
  const kept = (written: PathSyntax): PathSyntax => path({ ...keep?.[1], parts: [written], place: written.place });
  return { mode, paths: keep === null ? paths : paths.map(kept), where, place };
}

export function path(fields: Partial<PathSyntax> & Pick<PathSyntax, "parts" | "place">): PathSyntax {
  return { kind: "path", variable: null, selector: null, mode: null, where: null, ...fields };
}

export function union(
  distinct: boolean,
): (values: [PartSyntax[], [Token, PartSyntax[]][]], place: Place) => PartSyntax[] {
  return ([first, rest], place) => [
    { kind: "union", branches: [first, ...rest.map(([, branch]) => branch)], distinct, place },
  ];
}

/** `fillerAt` is where the brackets stand among the rule's values, if it has any. */
export function edge(
  direction: EdgeSyntax["direction"],
  fillerAt?: number,
): (values: EdgeFiller[], place: Place) => EdgeSyntax | QuantifiedSyntax {
  return (values, place) => {
    const { hops, ...filler } = fillerAt === undefined ? EMPTY_FILLER : values[fillerAt];
    const part: EdgeSyntax = { kind: "edge", direction, ...filler, place };
    return hops === undefined ? part : { kind: "quantified", part, ...hops, optional: false, isHopRange: true, place };
  };
}

export function labels(kind: "allLabels" | "someLabel", operands: LabelExpression[], place: Place): LabelExpression {
  return operands.length === 1 ? operands[0] : { kind, operands, place };
}

export function schemaTarget({ variable, ...labelled }: SchemaPattern, owned: readonly OwnedProperty[]): Indexed {
  const stranger = owned.find(({ owner }) => owner.text !== variable.text)?.owner;
  if (stranger !== undefined)
    throw invalidQuery(`Unknown name ${stranger.text}`, stranger.place, `Did you mean ${variable.text}?`);
  return { ...labelled, properties: owned.map(({ property }) => property) };
}

export function createIndex(
  [, unique, , named, target]: [Token, Token | null, Token, SchemaName, Indexed],
  place: Place,
): SchemaStatement {
  const fields = { ...named, ...target, place };
  if (unique !== null) return { kind: "createConstraint", rule: "unique", ...fields };
  return { kind: "createIndex", method: "btree", options: [], ...fields };
}

export function createConstraint(
  [, , named, , matched, , owned, , rule]: [
    Token,
    Token,
    SchemaName,
    Token,
    SchemaPattern,
    Token,
    OwnedProperty[],
    Token,
    ConstraintRule,
  ],
  place: Place,
): SchemaStatement {
  return { kind: "createConstraint", rule, ...named, ...schemaTarget(matched, owned), place };
}
