import { type Place, unsupported } from "../../common/errors.ts";
import type {
  Aliased,
  Expression,
  FromItem,
  GroupBy,
  GroupItem,
  JoinItem,
  Name,
  Projection,
  ProjectionItem,
  QueryTerm,
  SampleClause,
  Select,
  SetChain,
  SetOperator,
  SqlQuery,
  UnpivotItem,
} from "../ast.ts";
import { syntaxError } from "../literals.ts";
import type { Token } from "../token.ts";

type JoinCondition = Partial<Pick<JoinItem, "on" | "using">>;

interface JoinStep {
  readonly type: JoinItem["type"];
  readonly item: FromItem;
  readonly conditions: readonly JoinCondition[];
  readonly place: Place;
}

export function query(
  [withClause, body, tail]: [SqlQuery["with"], SqlQuery["body"], Partial<SqlQuery> | null],
  place: Place,
): SqlQuery {
  return { kind: "sqlQuery", with: withClause, body, orderBy: [], limit: null, offset: null, ...tail, place };
}

export function setChain([first, rest]: [QueryTerm, [SetOperator, QueryTerm][]], place: Place): SetChain {
  return { kind: "setChain", first, rest: rest.map(([operator, term]) => ({ operator, query: term })), place };
}

export function setOperator(
  [outer, [word], quantifier, match]: [SetOperator["outer"], [Token], string | null, Partial<SetOperator> | null],
  place: Place,
): SetOperator {
  const operator = word.text.toLowerCase() as SetOperator["operator"];
  return { operator, distinct: quantifier !== "ALL", outer, byName: null, columns: null, ...match, place };
}

export function otherwise(_: unknown, place: Place): SetOperator {
  return { operator: "otherwise", distinct: false, outer: null, byName: null, columns: null, place };
}

export function projection(
  [quantifier, items, groupBy, having]: [string | null, readonly ProjectionItem[], GroupBy | null, Expression | null],
  place: Place,
): Projection {
  return { distinct: quantifier === "DISTINCT", items, groupBy, having, orderBy: [], limit: null, offset: null, place };
}

export function select(
  [, head, from, where, groupBy, having, qualify, windows]: [
    Token,
    { quantifier: string | null; items: ProjectionItem[] } & Pick<Select, "as" | "privacy">,
    Select["from"],
    Select["where"],
    GroupBy | null,
    Expression | null,
    Select["qualify"],
    Select["windows"] | null,
  ],
  place: Place,
): Select {
  const { quantifier, items, as, privacy } = head;
  const projected = projection([quantifier, items, groupBy, having], place);
  return { kind: "select", as, privacy, projection: projected, from, where, qualify, windows: windows ?? [], place };
}

export function selectAs([, typeName]: [Token, Name]): Select["as"] {
  return typeName.text.toUpperCase() === "VALUE" ? "value" : typeName;
}

export function item(
  [value, alias]: [Expression, Name | null],
  place: Place,
  textOfValue: () => string,
): ProjectionItem {
  return { kind: "item", value, alias, text: alias === null ? textOfValue() : "", place };
}

export function star(
  [operand, , except, replace]: [[Expression] | null, Token, [Token, Name[]] | null, [Token, Token, Aliased[]] | null],
  place: Place,
): ProjectionItem {
  return { kind: "star", operand: operand?.[0] ?? null, except: except?.[1] ?? [], replace: replace?.[2] ?? [], place };
}

export function groupingSets(
  kind: "rollup" | "cube" | "groupingSets",
): (values: [Token, Token, GroupItem[]], place: Place) => GroupItem {
  const spreadTuple = (inner: GroupItem): GroupItem => {
    const key = inner.kind === "keys" ? inner.keys[0] : undefined;
    if (inner.kind !== "keys" || key?.kind !== "struct" || !key.tuple) return inner;
    return { ...inner, keys: key.fields.map((field) => field.value) };
  };
  return ([, , items], place) => ({ kind, items: items.map(spreadTuple), place });
}

export function joins(first: FromItem, steps: readonly JoinStep[]): FromItem {
  const comma = steps.findIndex((step) => step.type === "comma");
  const outer = steps.find((step, index) => index > comma && (step.type === "right" || step.type === "full"));
  if (comma >= 0 && outer !== undefined) {
    throw syntaxError(
      `${outer.type.toUpperCase()} JOIN cannot follow a comma join`,
      outer.place,
      "Use CROSS JOIN, or parentheses.",
    );
  }
  if (steps.every(({ type, conditions }) => conditions.length <= (takesCondition(type) ? 1 : 0))) {
    return steps.reduce((left, step) => joined(left, step, step.item, step.conditions[0]), first);
  }
  if (comma >= 0)
    throw syntaxError("A comma join cannot be mixed with consecutive ON or USING clauses", steps[comma].place);
  return nestByConditions(first, steps);
}

/** Each condition closes the latest join that has none yet. */
function nestByConditions(first: FromItem, steps: readonly JoinStep[]): FromItem {
  const open: { left: FromItem; step: JoinStep }[] = [];
  let current = first;
  for (const step of steps) {
    if (takesCondition(step.type)) open.push({ left: current, step });
    current = takesCondition(step.type) ? step.item : joined(current, step, step.item, undefined);
    for (const condition of step.conditions) {
      const latest = open.pop();
      if (latest === undefined)
        throw syntaxError("There are more ON or USING clauses than joins that take one", step.place);
      current = joined(latest.left, latest.step, current, condition);
    }
  }
  return open.reduceRight((right, { left, step }) => joined(left, step, right, undefined), current);
}

function takesCondition(type: JoinItem["type"]): boolean {
  return type !== "comma" && type !== "cross";
}

function joined(
  left: FromItem,
  { type, place }: JoinStep,
  right: FromItem,
  condition: JoinCondition | undefined,
): FromItem {
  return { kind: "join", type, left, right, on: null, using: null, ...condition, place };
}

export function naturalJoin(_: unknown, place: Place): never {
  throw unsupported("NATURAL JOIN", place, "List the shared columns with USING.");
}

export function parenthesizedJoin([, first, steps]: [Token, FromItem, JoinStep[]]): FromItem {
  const comma = steps.find((step) => step.type === "comma");
  if (comma !== undefined)
    throw syntaxError("A comma join cannot stand in parentheses", comma.place, "Use CROSS JOIN.");
  return joins(first, steps);
}

export function pivot(
  [input, , , aggregates, , key, , , values, , , alias]: [
    FromItem,
    Token,
    Token,
    Aliased[],
    Token,
    Expression,
    Token,
    Token,
    Aliased[],
    Token,
    Token,
    Name | null,
  ],
  place: Place,
): FromItem {
  return { kind: "pivot", input, aggregates, key, values, alias, place };
}

export function unpivot(
  [input, , includeNulls, , valueColumns, , nameColumn, , , groups, , , alias]: [
    FromItem,
    Token,
    boolean | null,
    Token,
    UnpivotItem["valueColumns"],
    Token,
    Name,
    Token,
    Token,
    UnpivotItem["groups"],
    Token,
    Token,
    Name | null,
  ],
  place: Place,
): FromItem {
  return {
    kind: "unpivot",
    input,
    includeNulls: includeNulls === true,
    valueColumns,
    nameColumn,
    groups,
    alias,
    place,
  };
}

export function sample(
  [, method, , size, [unit], partitionBy, , options]: [
    Token,
    Token,
    Token,
    Expression,
    [Token],
    Expression[] | null,
    Token,
    Partial<SampleClause> | null,
  ],
  place: Place,
): SampleClause {
  return {
    method: method.value.toUpperCase(),
    size,
    unit: unit.text === "ROWS" ? "rows" : "percent",
    partitionBy: partitionBy ?? [],
    seed: null,
    weight: null,
    ...options,
    place,
  };
}
