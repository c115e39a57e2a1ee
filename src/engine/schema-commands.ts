import { GqlError, invalidQuery } from "../common/errors.ts";
import { withAdvice } from "../common/limits.ts";
import { didYouMean } from "../common/suggest.ts";
import { writerOf } from "../executor/run.ts";
import type { ResultColumn, SchemaCommand } from "../plan/statement.ts";
import { allowedTypesText } from "../storage/catalog/type-constraints.ts";
import {
  type ConstraintDefinition,
  type GraphReader,
  type GraphWriter,
  type IndexDefinition,
  type IndexMethodName,
  labelsOf,
} from "../storage/graph.ts";
import { ANY, arrayOf, STRING } from "../values/type.ts";
import { StructValue, type Value } from "../values/value.ts";
import { resultOf } from "./execute.ts";
import type { QueryResult } from "./query.ts";

const DEFINITION_COLUMNS: readonly ResultColumn[] = [
  { name: "name", type: STRING },
  { name: "kind", type: STRING },
  { name: "label", type: STRING },
  { name: "properties", type: arrayOf(STRING) },
];

const METHOD_COLUMNS: readonly ResultColumn[] = [
  { name: "method", type: STRING },
  { name: "options", type: ANY },
];

const METHOD_NOUNS: Readonly<Record<IndexMethodName, string>> = { btree: "ordinary", vector: "vector", text: "search" };

const RULE_NAMES = { unique: "UNIQUE", notNull: "NOT NULL", key: "KEY" } as const;

export function runSchemaCommand(command: SchemaCommand, graph: GraphReader | GraphWriter): QueryResult {
  const { indexes, constraints } = graph.catalog;
  if (command.kind === "showIndexes") return showIndexes(ofMethod(indexes, command.method));
  if (command.kind === "showConstraints") {
    const rows = constraints.map((each) => [...describe(each), ruleText(each)]);
    return resultOf([...DEFINITION_COLUMNS, { name: "rule", type: STRING }], [], rows);
  }
  const writer = writerOf(graph);
  try {
    changeSchema(command, writer);
    writer.endStatement();
  } catch (error) {
    if (!(error instanceof GqlError) || error.limit !== "steps") throw error;
    throw withAdvice(
      error,
      "steps",
      "An index or a constraint is built in one request. Create it before loading the data.",
    );
  }
  return resultOf([], [], []);
}

function changeSchema(command: SchemaCommand, graph: GraphWriter): void {
  const { indexes, constraints } = graph.catalog;
  const mayCreate = (name: string, ifNotExists: boolean): boolean => {
    const isTaken = [...indexes, ...constraints].some((other) => other.name === name);
    if (isTaken && !ifNotExists)
      throw invalidQuery(`An index or a constraint named ${name} already exists`, command.place);
    return !isTaken;
  };
  if (command.kind === "createIndex") {
    if (mayCreate(command.index.name, command.ifNotExists)) graph.createIndex(command.index);
  } else if (command.kind === "createConstraint") {
    if (mayCreate(command.constraint.name, command.ifNotExists)) graph.createConstraint(command.constraint);
  } else if (command.kind === "dropIndex" || command.kind === "dropConstraint") {
    const { name, ifExists } = command;
    const method = command.kind === "dropIndex" ? command.method : null;
    const noun =
      command.kind === "dropConstraint" ? "constraint" : method === null ? "index" : `${METHOD_NOUNS[method]} index`;
    const names = (noun === "constraint" ? constraints : ofMethod(indexes, method)).map((each) => each.name);
    if (!names.includes(name)) {
      if (ifExists) return;
      throw invalidQuery(`There is no ${noun} named ${name}`, command.place, didYouMean(name, names));
    }
    // CREATE UNIQUE INDEX makes a constraint, which DROP INDEX must then undo.
    if (constraints.some((constraint) => constraint.name === name)) graph.dropConstraint(name);
    else graph.dropIndex(name);
  }
}

function ofMethod(indexes: readonly IndexDefinition[], method: IndexMethodName | null): IndexDefinition[] {
  return indexes.filter((index) => method === null || index.method === method);
}

/** Programs count on a list of ordinary indexes having four columns, so only another kind adds the last two. */
function showIndexes(indexes: readonly IndexDefinition[]): QueryResult {
  if (indexes.every(({ method }) => method === "btree")) return resultOf(DEFINITION_COLUMNS, [], indexes.map(describe));
  const rows = indexes.map((index) => {
    const { method, options } = index;
    return [...describe(index), method, options ? new StructValue(Object.keys(options), Object.values(options)) : null];
  });
  return resultOf([...DEFINITION_COLUMNS, ...METHOD_COLUMNS], [], rows);
}

function describe(definition: Omit<IndexDefinition, "method">): Value[] {
  return [definition.name, definition.kind, labelsOf(definition).join("|"), definition.properties];
}

/** What follows IS in the statement that creates it. */
function ruleText(constraint: ConstraintDefinition): string {
  return constraint.rule === "type" ? `TYPED ${allowedTypesText(constraint)}` : RULE_NAMES[constraint.rule];
}
