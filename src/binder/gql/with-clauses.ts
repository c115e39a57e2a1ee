import type { GqlStatement, GqlStatementOf } from "../../language/ast.ts";

/** Moves the ORDER BY, SKIP, LIMIT and WHERE that follow a WITH, in that order, into its projection. */
export function withOwnClauses(statements: readonly GqlStatement[]): GqlStatement[] {
  const grouped: GqlStatement[] = [];
  for (let index = 0; index < statements.length; ) {
    const statement = statements[index++];
    const take = <Kind extends GqlStatement["kind"]>(kind: Kind): GqlStatementOf<Kind> | undefined => {
      const next = statements.at(index);
      if (next?.kind !== kind || (next.kind === "filter" && !next.isWhere)) return undefined;
      return statements[index++] as GqlStatementOf<Kind>;
    };
    if (statement.kind !== "with") {
      grouped.push(statement);
      continue;
    }
    const orderBy = take("orderBy")?.items ?? [];
    const offset = take("offset")?.count ?? null;
    const limit = take("limit")?.count ?? null;
    const where = take("filter")?.condition;
    grouped.push({ ...statement, projection: { ...statement.projection, orderBy, offset, limit }, where });
  }
  return grouped;
}
