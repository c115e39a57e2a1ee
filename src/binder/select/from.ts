import { invalidQuery } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import type { Expression, FromItem, FromItemOf } from "../../language/ast.ts";
import { SINGLE } from "../../plan/build.ts";
import { findProcedure } from "../../procedures/index.ts";
import { asCondition } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { implicitName } from "../expression/constructors.ts";
import { bindProcedureCall, nearestProcedure } from "../procedure.ts";
import { bindSample } from "../sample.ts";
import type { Scope } from "../scope.ts";
import { joinedNames, joinPlans, joinUsing } from "./join.ts";
import { bindPivot } from "./pivot.ts";
import { type Source, scopeOver, sourceOf } from "./sources.ts";
import { bindUnnest, bindZippedUnnest } from "./unnest.ts";
import { bindUnpivot } from "./unpivot.ts";

/** `lateral` adds the tables to the left, which only arrays, table functions, GRAPH_TABLE and LATERAL may read. */
export function bindFrom(context: BindContext, item: FromItem, outer: Scope, lateral = outer): Source {
  switch (item.kind) {
    case "tablePath":
      return bindTablePath(context, item, lateral);
    case "unnest":
      return bindUnnest(context, item.array, item.alias?.text ?? null, item.offset, lateral);
    case "zippedUnnest":
      return bindZippedUnnest(context, item, lateral);
    case "aliasedJoin": {
      const { plan, columns } = bindFrom(context, item.input, outer, lateral);
      return sourceOf(context, { plan, columns }, item.alias.text);
    }
    case "derivedTable": {
      const table = context.bind.sqlQuery(context, item.query, item.lateral ? lateral : outer);
      return sourceOf(context, table, item.alias?.text ?? null);
    }
    case "graphTable": {
      const table = context.bind.graphTable(context, item.query, lateral.forQuery("gql"));
      return sourceOf(context, table, item.alias?.text ?? null);
    }
    case "tableFunction":
      return bindTableFunction(context, item, lateral);
    case "join":
      return bindJoins(context, item, outer);
    case "sampled": {
      const source = bindFrom(context, item.input, outer, lateral);
      const { plan, added } = bindSample(context, item.sample, source.plan, scopeOver(source, outer));
      return { ...source, plan, columns: [...source.columns, ...added] };
    }
    case "pivot":
    case "unpivot": {
      const source = bindFrom(context, item.input, outer, lateral);
      if (source.isValueTable) throw invalidQuery(`${item.kind.toUpperCase()} cannot read a value table`, item.place);
      const table =
        item.kind === "pivot" ? bindPivot(context, item, source, outer) : bindUnpivot(context, item, source);
      return sourceOf(context, table, item.alias?.text ?? null);
    }
  }
}

function bindTablePath(context: BindContext, item: FromItemOf<"tablePath">, scope: Scope): Source {
  const { path, place } = item;
  const alias = item.alias?.text ?? implicitName(path);
  const name = path.kind === "name" ? path.name : qualifiedLabel(context, path, scope);
  if (name === null) {
    requireArrayPath(path, scope);
    return bindUnnest(context, path, alias, item.offset, scope);
  }
  const common = path.kind === "name" ? scope.findTable(name) : undefined;
  const table = common?.scan(place) ?? context.bind.labelTable(context, name, place);
  if (table === null) throw invalidQuery(`Unknown table ${name}`, place, tableHint(context, name, scope));
  if (item.offset !== null) throw invalidQuery("WITH OFFSET needs an array, not a table", item.offset.place);
  return sourceOf(context, table, alias);
}

function bindTableFunction(context: BindContext, call: FromItemOf<"tableFunction">, scope: Scope): Source {
  const { name } = call;
  const procedure = findProcedure(name.text);
  if (procedure === undefined)
    throw invalidQuery(`Unknown table function ${name.text}`, name.place, nearestProcedure(name));
  const table = bindProcedureCall(context, call, procedure, SINGLE, scope.in("a table function"));
  return sourceOf(context, table, call.alias?.text ?? null);
}

/** The label of `Graph.Label`, which no WITH table hides. */
function qualifiedLabel(context: BindContext, path: Expression, scope: Scope): string | null {
  if (path.kind !== "dot" || path.operand.kind !== "name") return null;
  const { name } = path.operand;
  const graph = context.graphName ?? context.catalog?.name;
  const isGraph = name.toLowerCase() === graph?.toLowerCase() && scope.find(name) === undefined;
  return isGraph ? path.name.text : null;
}

function tableHint(context: BindContext, name: string, scope: Scope): string | undefined {
  if (scope.find(name)?.kind === "value") return `To read an array, write UNNEST(${name}).`;
  const labels = (["node", "edge"] as const).flatMap((kind) => context.catalog?.labelNames(kind) ?? []);
  return didYouMean(name, [...scope.tableNames(), ...labels]);
}

function requireArrayPath(path: Expression, scope: Scope): void {
  const names: string[] = [];
  let step = path;
  for (; step.kind === "dot"; step = step.operand) names.unshift(step.name.text);
  if (step.kind !== "name") throw invalidQuery("A path in FROM cannot hold a subscript", path.place, "Use UNNEST(…).");
  if (scope.find(step.name) !== undefined) return;
  const hint =
    didYouMean(step.name, scope.names()) ??
    "A path starts from a table to its left, or from the name of the graph that the query runs on.";
  throw invalidQuery(`Unknown table ${[step.name, ...names].join(".")}`, path.place, hint);
}

/** Goes along the chain in a loop, since a long FROM clause nests to the left. */
function bindJoins(context: BindContext, last: FromItemOf<"join">, outer: Scope): Source {
  const joins: FromItemOf<"join">[] = [];
  let first: FromItem = last;
  for (; first.kind === "join"; first = first.left) joins.push(first);
  return joins.reduceRight((left, join) => bindJoin(context, join, left, outer), bindFrom(context, first, outer));
}

function bindJoin(context: BindContext, join: FromItemOf<"join">, left: Source, outer: Scope): Source {
  const { on, using, place } = join;
  const isCross = join.type === "cross" || join.type === "comma";
  const right = bindFrom(context, join.right, outer, scopeOver(left, outer));
  const sides = { type: isCross ? "inner" : join.type, left, right, place } as const;
  if (isCross && (on || using)) throw invalidQuery("A cross join takes no ON or USING", place);
  if (using !== null) return joinUsing(context, sides, using);
  const mayLackCondition = isCross || (isLateral(join.right) && (join.type === "inner" || join.type === "left"));
  if (on === null && !mayLackCondition) throw invalidQuery(`${join.type.toUpperCase()} JOIN needs ON or USING`, place);
  const names = joinedNames(context, sides);
  const test = on && context.bind.expression(context, on, scopeOver(names, outer).in("ON"));
  return { ...names, plan: joinPlans(sides, test && asCondition(context, test, "ON")) };
}

function isLateral(item: FromItem): boolean {
  if (item.kind === "tablePath") return item.path.kind !== "name";
  return (
    ["unnest", "zippedUnnest", "tableFunction"].includes(item.kind) || (item.kind === "derivedTable" && item.lateral)
  );
}
