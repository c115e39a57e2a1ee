import { invalidQuery, type Place } from "../../common/errors.ts";
import type { CommonTable, SqlQuery } from "../../language/ast.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import type { BindContext } from "../context.ts";
import type { Scope } from "../scope.ts";
import { relationOf, type Table } from "../table.ts";
import { SelfReference, scanTable, settled } from "./self-reference.ts";

type QueryBinder = (context: BindContext, query: SqlQuery, outer: Scope, self: SelfReference | null) => Table;

interface StoredTable {
  readonly id: number;
  readonly source: Table;
}

/** The tables of one WITH clause. */
export class WithClause {
  /** What the rest of the query sees. */
  readonly scope: Scope;
  readonly #context: BindContext;
  readonly #bindQuery: QueryBinder;
  /** Each after those that it reads. */
  readonly #bound = new Map<CommonTable, StoredTable>();
  /** Those being bound, each waiting for the next. */
  readonly #open: { readonly definition: CommonTable; readonly self: SelfReference }[] = [];

  constructor(context: BindContext, syntax: NonNullable<SqlQuery["with"]>, outer: Scope, bindQuery: QueryBinder) {
    this.#context = context;
    this.#bindQuery = bindQuery;
    const names = new Set<string>();
    const tables = syntax.tables.map((definition) => {
      const { text, place } = definition.name;
      if (names.has(context.nameKey(text))) throw invalidQuery(`WITH defines the table ${text} twice`, place);
      names.add(context.nameKey(text));
      return { name: text, scan: (at: Place): Table => this.#scan(definition, at) };
    });
    this.scope = outer.withTables(tables);
    let earlier = outer;
    for (const [index, definition] of syntax.tables.entries()) {
      if (!this.#bound.has(definition)) this.#bind(definition, syntax.recursive ? this.scope : earlier);
      earlier = earlier.withTables([tables[index]]);
    }
  }

  /** Puts the tables' definitions around the plan that reads them. */
  around(body: LogicalPlan): LogicalPlan {
    return [...this.#bound.values()].reduceRight(
      (input: LogicalPlan, { id, source }): LogicalPlan => ({
        kind: "withTable",
        table: id,
        source: relationOf(source),
        input,
      }),
      body,
    );
  }

  #scan(definition: CommonTable, place: Place): Table {
    const current = this.#open.at(-1);
    if (current?.definition === definition) return current.self.scan(place);
    const start = this.#open.findIndex((open) => open.definition === definition);
    if (start >= 0) {
      const cycle = [...this.#open.slice(start), { definition }].map((open) => open.definition.name.text);
      throw invalidQuery(`The tables of WITH RECURSIVE form a cycle: ${cycle.join(", ")}`, place);
    }
    const { id, source } = this.#bound.get(definition) ?? this.#bind(definition, this.scope);
    return scanTable(this.#context, id, source);
  }

  #bind(definition: CommonTable, scope: Scope): StoredTable {
    const self = new SelfReference(this.#context, definition);
    this.#open.push({ definition, self });
    const source = settled(this.#context, this.#bindQuery(this.#context, definition.query, scope.uncorrelated(), self));
    this.#open.pop();
    if (definition.depth && !self.isUsed) {
      throw invalidQuery("WITH DEPTH needs a table that reads itself", definition.depth.name.place);
    }
    const stored = { id: this.#context.newTable(), source };
    this.#bound.set(definition, stored);
    return stored;
  }
}
