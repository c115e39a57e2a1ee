import { invalidQuery, type Place } from "../../common/errors.ts";
import type {
  Change,
  EdgeSyntax,
  Expression,
  GqlStatementOf,
  LabelExpression,
  NodeSyntax,
  PathSyntax,
  Placed,
  WriteStatement,
} from "../../language/ast.ts";
import { isElementType, SINGLE } from "../../plan/build.ts";
import { planDependencies } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expression.ts";
import type { Merge, PropertyValue, WriteAction, WrittenLabel } from "../../plan/operators/write.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { PATH, typeName } from "../../values/type.ts";
import { containsType, isGraphType } from "../../values/type-rules.ts";
import { fieldAt } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { callFunction } from "../expression/operators.ts";
import type { Scope } from "../scope.ts";
import { bindWrittenLabels } from "./labels.ts";
import { bindPattern } from "./pattern.ts";
import { PatternVariables } from "./pattern-variables.ts";
import { nameToWrite } from "./schema.ts";
import { extended, requireNewNames, scopeOf, type WorkingTable } from "./working-table.ts";

type Element = NodeSyntax | EdgeSyntax;

export function bindWrite(context: BindContext, statement: WriteStatement & Placed, table: WorkingTable): WorkingTable {
  if (table.isReadOnly) {
    throw invalidQuery(
      "A subquery or GRAPH_TABLE cannot write",
      statement.place,
      "Use CALL { … } to write for each row.",
    );
  }
  switch (statement.kind) {
    case "insert":
      return bindInsert(context, statement, table);
    case "merge":
      return bindMerge(context, statement, table);
    case "set":
      return bindSet(context, statement, table);
    case "delete":
      return bindDelete(context, statement, table);
  }
}

export function mayWrite(context: BindContext, plan: LogicalPlan): boolean {
  return context.writes && planDependencies(plan).volatile;
}

/** A write of nothing still reads all of its input before it gives a row. */
export function runToEnd(input: LogicalPlan): LogicalPlan {
  return { kind: "write", input, actions: [] };
}

function bindInsert(context: BindContext, insert: GqlStatementOf<"insert">, table: WorkingTable): WorkingTable {
  const paths = insert.paths.map((path) => ({ ...path, variable: null }));
  const variables = new PatternVariables(context, table, paths);
  const actions = insertions(context, paths, variables, scopeOf(table, "INSERT"), "INSERT");
  const input: LogicalPlan = { kind: "extend", input: table.plan, assignments: variables.conversions };
  const plan: LogicalPlan = { kind: "write", input: variables.conversions.length > 0 ? input : table.plan, actions };
  return withPaths(context, extended(context, table, plan, variables.declared), insert.paths, variables);
}

/** Adds the variable of each `p = (a)-[e]->(b)`, once its elements exist. */
function withPaths(
  context: BindContext,
  table: WorkingTable,
  paths: readonly PathSyntax[],
  variables: PatternVariables,
): WorkingTable {
  return paths.reduce((current, { variable, parts }) => {
    if (variable === null) return current;
    requireNewNames(context, current, [variable]);
    const elements = parts.map((part) => variables.columnOf(part as Element));
    const value = context.newColumn(variable.text, PATH);
    const assignments = [{ slot: value.slot, value: callFunction(context, "PATH", elements, variable.place) }];
    return extended(context, current, { kind: "extend", input: current.plan, assignments }, [
      { name: variable.text, value },
    ]);
  }, table);
}

function bindMerge(context: BindContext, merge: GqlStatementOf<"merge">, table: WorkingTable): WorkingTable {
  const { place } = merge;
  const path = { ...merge.path, variable: null };
  // The names count as known from here on, so that searching for them is no mistake.
  for (const element of elementsOf(path, "MERGE")) {
    for (const name of labelNamesIn(element.label)) nameToWrite(context, "label", element.kind, name);
    for (const { name } of element.properties ?? []) nameToWrite(context, "property", element.kind, name.text);
  }
  const syntax = { mode: null, paths: [path], where: null, place };
  const { plan: search, variables } = bindPattern(context, syntax, { ...table, plan: SINGLE });
  const created = insertions(context, [path], variables, scopeOf(table, "MERGE"), "MERGE");
  const merged = extended(context, table, table.plan, variables.declared);
  const scope = scopeOf(merged, "MERGE");
  const create = [...created, ...bindChanges(context, merge.onCreate, scope)];
  const onMatch = bindChanges(context, merge.onMatch, scope);
  // What `create` reads must be set outside of the search, which may give no row.
  const assignments = variables.conversions;
  const input: LogicalPlan = assignments.length > 0 ? { kind: "extend", input: table.plan, assignments } : table.plan;
  const action: Merge<LogicalPlan> = {
    kind: "merge",
    search: { ...search, input: SINGLE } as LogicalPlan,
    create,
    onMatch,
    place,
  };
  return withPaths(context, { ...merged, plan: { kind: "write", input, actions: [action] } }, [merge.path], variables);
}

function labelNamesIn(label: LabelExpression | null): string[] {
  if (label?.kind === "allLabels") return label.operands.flatMap(labelNamesIn);
  return label?.kind === "label" ? [label.name] : [];
}

function bindSet(context: BindContext, { changes }: GqlStatementOf<"set">, table: WorkingTable): WorkingTable {
  const actions = bindChanges(context, changes, scopeOf(table, "SET"));
  return { ...table, plan: { kind: "write", input: table.plan, actions } };
}

function bindDelete(context: BindContext, statement: GqlStatementOf<"delete">, table: WorkingTable): WorkingTable {
  const scope = scopeOf(table, "DELETE");
  const actions = statement.targets.map((target): WriteAction => {
    const element = context.bind.expression(context, target, scope);
    const type = element.type.kind === "ARRAY" ? element.type.element : element.type;
    if (!isGraphType(type) && type.kind !== "ANY" && type.kind !== "NULL") {
      throw invalidQuery(`DELETE needs nodes, edges or paths, not ${typeName(element.type)}`, target.place);
    }
    return { kind: "delete", element, detach: statement.detach, place: target.place };
  });
  context.slotsBeforeDelete = context.slotCount;
  return { ...table, plan: { kind: "write", input: table.plan, actions } };
}

/** Nodes and edges in turn, from a node to a node. */
function elementsOf(path: PathSyntax, keyword: string): Element[] {
  if (path.selector || path.mode) {
    throw invalidQuery(`A path of ${keyword} takes no selector or mode`, path.place);
  }
  return path.parts.map((part, index) => {
    const isInTurn = part.kind === (index % 2 === 0 ? "node" : "edge") && path.parts.length % 2 === 1;
    if (!isInTurn || (part.kind !== "node" && part.kind !== "edge")) {
      throw invalidQuery(`${keyword} takes only nodes, and edges between two nodes`, part.place);
    }
    if (part.where || part.cost) throw invalidQuery(`An element of ${keyword} takes no WHERE or COST`, part.place);
    return part;
  });
}

function insertions(
  context: BindContext,
  paths: readonly PathSyntax[],
  variables: PatternVariables,
  outer: Scope,
  keyword: "INSERT" | "MERGE",
): WriteAction[] {
  const existing = new Set(variables.imported);
  const actions: WriteAction[] = [];
  let scope = outer;
  const insertion = (
    element: Element,
  ): { slot: number; labels: WrittenLabel[]; properties: PropertyValue[]; place: Place } => {
    const value = variables.columnOf(element);
    const labels = bindWrittenLabels(context, element.label, element.kind, scope);
    if (context.rules.strictInserts && element.kind === "edge" && labels.length !== 1) {
      throw invalidQuery(`A new edge needs one label, not ${labels.length}`, element.place, "Write it as -[:KNOWS]->.");
    }
    const properties = propertiesOf(context, element, scope);
    existing.add(value.slot);
    if (element.variable) scope = scope.withColumns([{ name: element.variable.text, value }]);
    return { slot: value.slot, labels, properties, place: element.place };
  };
  const isNew = (element: Element, standsAlone = false): boolean => {
    if (!existing.has(variables.columnOf(element).slot)) return true;
    const isBare = !element.label && !element.properties && !element.propertyParameter;
    if (element.kind === "node" && isBare && !(standsAlone && context.rules.strictInserts)) return false;
    const hint =
      element.kind === "node" && !isBare ? "Write it with no label or properties, or change it with SET." : undefined;
    throw invalidQuery(`The variable ${element.variable?.text} is already defined`, element.place, hint);
  };
  for (const path of paths) {
    const elements = elementsOf(path, keyword);
    for (const node of elements) {
      if (node.kind === "node" && isNew(node, elements.length === 1))
        actions.push({ kind: "insertNode", ...insertion(node) });
    }
    for (const [index, edge] of elements.entries()) {
      if (edge.kind !== "edge" || !isNew(edge)) continue;
      if (edge.direction === "undirected" || (edge.direction === "both" && keyword === "INSERT")) {
        throw invalidQuery("A new edge needs a direction", edge.place, "Write -[…]-> or <-[…]-.");
      }
      const ends = [elements[index - 1], elements[index + 1]].map((end) => variables.columnOf(end));
      const [source, target] = edge.direction === "in" ? ends.reverse() : ends;
      actions.push({ kind: "insertEdge", source, target, ...insertion(edge) });
    }
  }
  return actions;
}

function propertiesOf(context: BindContext, element: Element, scope: Scope): PropertyValue[] {
  const { properties, propertyParameter, kind } = element;
  if (propertyParameter !== undefined) {
    const record = context.bind.expression(context, propertyParameter, scope);
    if (record.type.kind !== "STRUCT") {
      throw invalidQuery(`The properties must be a record, not ${typeName(record.type)}`, propertyParameter.place);
    }
    context.grow(record.type.fields.length);
    return record.type.fields.map(({ name }, index) => ({
      name: nameToWrite(context, "property", kind, name),
      value: fieldAt(record, index),
    }));
  }
  const seen = new Set<string>();
  return (properties ?? []).map(({ name: { text, place }, value }) => {
    const name = nameToWrite(context, "property", kind, text);
    if (seen.has(name)) throw invalidQuery(`The property ${text} is given twice`, place);
    seen.add(name);
    return { name, value: storable(context, value, scope) };
  });
}

function storable(context: BindContext, syntax: Expression, scope: Scope): Expr {
  const value = context.bind.expression(context, syntax, scope);
  if (!containsType(value.type, isGraphType)) return value;
  throw invalidQuery(`A property cannot hold a value of type ${typeName(value.type)}`, syntax.place);
}

function bindChanges(context: BindContext, changes: readonly Change[], scope: Scope): WriteAction[] {
  return changes.flatMap((change): WriteAction[] => {
    const { place } = change.element;
    const element = context.bind.expression(context, change.element, scope);
    const { type } = element;
    if (!isElementType(type) && type.kind !== "ANY") {
      const subject = change.element.kind === "name" ? change.element.name : "This";
      throw invalidQuery(`${subject} must be a node or an edge, not ${typeName(type)}`, place);
    }
    const kind = type.kind === "ANY" ? null : type.kind === "NODE" ? "node" : "edge";
    if (change.kind === "setProperty") {
      const name = nameToWrite(context, "property", kind, change.property.text);
      return [{ kind: "setProperty", element, name, value: storable(context, change.value, scope), place }];
    }
    if (change.kind === "setProperties") {
      const record = context.bind.expression(context, change.value, scope);
      if (record.type.kind === "STRUCT") {
        for (const { name } of record.type.fields) nameToWrite(context, "property", kind, name);
      } else if (record.type.kind !== "ANY" && !isElementType(record.type)) {
        throw invalidQuery(`SET needs a record of properties, not ${typeName(record.type)}`, change.value.place);
      }
      return [{ kind: "setProperties", element, record, replace: change.replace, place }];
    }
    const labels = change.labels.flatMap((label) => bindWrittenLabels(context, label, kind, scope));
    return labels.map((label) => ({
      kind: change.kind === "addLabels" ? "addLabel" : "removeLabel",
      element,
      label,
      place,
    }));
  });
}
