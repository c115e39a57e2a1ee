import { GqlError, invalidQuery, withFurtherHint } from "../common/errors.ts";
import type { ParsedQuery } from "../language/ast.ts";
import type { BoundQuery, BoundStatement } from "../plan/statement.ts";
import { typeName } from "../values/type.ts";
import { containsType, isGraphType, typeSize } from "../values/type-rules.ts";
import { typeNulls } from "./coercion.ts";
import { BindContext, type BindInput } from "./context.ts";
import { bindExpression } from "./expression/index.ts";
import {
  bindElementColumns,
  bindGqlQuery,
  bindGqlSubquery,
  bindGraphTable,
  bindHorizontalAggregate,
  bindLabelTable,
  bindProperty,
  bindSchemaCommand,
} from "./gql/index.ts";
import { bindLabelTest } from "./gql/labels.ts";
import type { Binders } from "./recursion.ts";
import { bindSqlQuery } from "./select/index.ts";
import type { Table } from "./table.ts";

export type { BindInput } from "./context.ts";

const BINDERS: Binders<BindContext> = {
  expression: bindExpression,
  sqlQuery: bindSqlQuery,
  gqlSubquery: bindGqlSubquery,
  graphTable: bindGraphTable,
  labelTable: bindLabelTable,
  labelTest: bindLabelTest,
  property: bindProperty,
  elementColumns: bindElementColumns,
  horizontalAggregate: bindHorizontalAggregate,
};

/** Resolves a statement's names and types against a graph's catalogue and the parameters' types. */
export function bind(parsed: ParsedQuery, input: BindInput): BoundStatement {
  try {
    return bindStatement(parsed, input);
  } catch (error) {
    const isInvalid = error instanceof GqlError && error.code === "invalid_query";
    throw isInvalid && parsed.advice !== undefined ? withFurtherHint(error, parsed.advice) : error;
  }
}

function bindStatement(parsed: ParsedQuery, input: BindInput): BoundStatement {
  const { statement } = parsed;
  const context = new BindContext(parsed, input, BINDERS);
  switch (statement.kind) {
    case "sqlQuery":
      return resultOf(context, bindSqlQuery(context, statement, context.emptyScope));
    case "gqlQuery":
      return resultOf(context, bindGqlQuery(context, statement, context.emptyScope));
    case "createGraph":
    case "dropGraph":
      throw invalidQuery("CREATE GRAPH and DROP GRAPH must be sent as a query of their own", statement.place);
    default:
      return bindSchemaCommand(context, statement);
  }
}

function resultOf(context: BindContext, table: Table): BoundQuery {
  const values = table.columns.map(({ name, value }, index) => {
    if (!context.rules.elementsInResult && containsType(value.type, isGraphType)) {
      const message = `The column ${name || index + 1} has the type ${typeName(value.type)}, which a result cannot hold`;
      throw invalidQuery(message, value.place, "Return its properties, or use TO_JSON.");
    }
    // The reply spells out the type of each column.
    context.grow(typeSize(value.type) >> 1);
    return typeNulls(context, value);
  });
  return {
    kind: "query",
    relation: { plan: table.plan, columns: values },
    columns: table.columns.map(({ name }, index) => ({ name, type: values[index].type })),
    slotCount: context.slotCount,
    slotNames: context.slotNames,
    warnings: context.warnings,
    cacheable: context.cacheable,
  };
}
