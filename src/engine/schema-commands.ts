import { GqlError, invalidQuery } from "../common/errors.ts";
import { withAdvice } from "../common/limits.ts";
import { didYouMean } from "../common/suggest.ts";
import { writerOf } from "../executor/run.ts";
import type { SchemaCommand } from "../plan/statement.ts";
import type { GraphReader, GraphWriter, IndexDefinition, IndexMethodName } from "../storage/graph.ts";
import { resultOf } from "./execute.ts";
import type { QueryResult } from "./query.ts";

const METHOD_NOUNS: Readonly<Record<IndexMethodName, string>> = { btree: "ordinary", vector: "vector", text: "search" };

export function runSchemaCommand(command: SchemaCommand, graph: GraphReader | GraphWriter): QueryResult {
  const writer = writerOf(graph);
  try {
    changeSchema(command, writer);
    writer.endStatement();
  } catch (error) {
    if (!(error instanceof GqlError) || error.limit !== "steps") throw error;
    throw withAdvice(
      error,
      "steps",
      "An index or a constraint is built in one request. Create it before loading the data, " +
        "or create it on a new label and give the elements that label in parts.",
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
  } else {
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
