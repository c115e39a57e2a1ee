import type { DialectRules } from "../common/dialect.ts";
import type { Place } from "../common/errors.ts";
import type { Expr, Slot } from "../plan/expression.ts";
import type { Clause } from "./clause.ts";
import type { Column, Table } from "./table.ts";

/** What a name means in an expression. */
export type Binding =
  | { readonly kind: "value"; readonly value: Expr }
  /** A range variable over a table with named columns. */
  | { readonly kind: "row"; readonly columns: readonly Column[] }
  /** Worked out at each use, as an alias is. It may refuse by throwing. */
  | {
      readonly kind: "deferred";
      readonly bind: (place: Place) => Expr;
      /** Those of a table of the same name. */
      readonly hiddenColumns?: readonly Column[];
    }
  | { readonly kind: "ambiguous" };

export interface NamedBinding {
  readonly name: string;
  readonly binding: Binding;
}

/** A table that a WITH clause names. */
export interface NamedTable {
  readonly name: string;
  readonly scan: (place: Place) => Table;
}

interface Layer<Entry> {
  readonly entries: ReadonlyMap<string, Entry>;
  readonly outer: Layer<Entry> | null;
}

interface ScopeState {
  readonly names: Layer<NamedBinding> | null;
  readonly tables: Layer<NamedTable> | null;
  readonly clause: Clause;
  readonly locals: readonly Slot[];
  readonly inGql: boolean;
  readonly caseOperand?: Expr;
}

const PLAIN_CLAUSE: Clause = { name: "this clause" };

/** The names that an expression can see, innermost first, and the clause that it stands in. Never mutated. */
export class Scope {
  readonly #rules: DialectRules;
  readonly #state: ScopeState;

  private constructor(rules: DialectRules, state: ScopeState) {
    this.#rules = rules;
    this.#state = state;
  }

  static empty(rules: DialectRules): Scope {
    return new Scope(rules, { names: null, tables: null, clause: PLAIN_CLAUSE, locals: [], inGql: true });
  }

  get clause(): Clause {
    return this.#state.clause;
  }

  /** The lambda parameters and `let` variables between the clause and here. */
  get locals(): readonly Slot[] {
    return this.#state.locals;
  }

  /** Whether the nearest enclosing query is GQL, where an aggregate may be horizontal. */
  get inGql(): boolean {
    return this.#state.inGql;
  }

  /** What the nearest simple CASE tests. */
  get caseOperand(): Expr | undefined {
    return this.#state.caseOperand;
  }

  withCaseOperand(caseOperand: Expr): Scope {
    return this.#with({ caseOperand });
  }

  /** Adds columns, which hide outer names. A name that two of them share is ambiguous. */
  withColumns(columns: readonly Column[]): Scope {
    return this.withBindings(columns.map(({ name, value }) => ({ name, binding: { kind: "value", value } })));
  }

  withBindings(bindings: readonly NamedBinding[]): Scope {
    const entries = new Map<string, NamedBinding>();
    for (const entry of bindings) {
      if (entry.name === "") continue;
      const key = nameKey(entry.name, this.#rules);
      entries.set(key, entries.has(key) ? { name: entry.name, binding: { kind: "ambiguous" } } : entry);
    }
    return this.#with({ names: { entries, outer: this.#state.names } });
  }

  /** Adds variables that exist only inside one expression. */
  withLocals(columns: readonly Column[]): Scope {
    const slots = columns.flatMap(({ value }) => (value.kind === "column" ? [value.slot] : []));
    return this.withColumns(columns).#with({ locals: [...this.locals, ...slots] });
  }

  withTables(tables: readonly NamedTable[]): Scope {
    const entries = new Map(tables.map((table) => [nameKey(table.name, this.#rules), table]));
    return this.#with({ tables: { entries, outer: this.#state.tables } });
  }

  /** The same tables, and no names. */
  uncorrelated(): Scope {
    return this.#with({ names: null });
  }

  /** Moves to a clause. One given by name alone allows no aggregate or window function. */
  in(clause: Clause | string): Scope {
    return this.#with({ clause: typeof clause === "string" ? { name: clause } : clause, locals: [] });
  }

  conditional(): Scope {
    return this.clause.aggregates ? this.#with({ clause: { ...this.clause, isConditional: true } }) : this;
  }

  /** The outer scope of a nested query. */
  forQuery(language: "gql" | "sql"): Scope {
    return this.#with({ clause: PLAIN_CLAUSE, locals: [], inGql: language === "gql" });
  }

  find(name: string): Binding | undefined {
    return search(this.#state.names, nameKey(name, this.#rules))?.binding;
  }

  findTable(name: string): NamedTable | undefined {
    return search(this.#state.tables, nameKey(name, this.#rules));
  }

  names(): string[] {
    return namesIn(this.#state.names);
  }

  tableNames(): string[] {
    return namesIn(this.#state.tables);
  }

  #with(changes: Partial<ScopeState>): Scope {
    return new Scope(this.#rules, { ...this.#state, ...changes });
  }
}

/** Equal for two names exactly when the dialect takes them for one. */
export function nameKey(name: string, rules: DialectRules): string {
  return rules.ignoresCase ? name.toLowerCase() : name;
}

function search<Entry>(innermost: Layer<Entry> | null, key: string): Entry | undefined {
  for (let layer = innermost; layer !== null; layer = layer.outer) {
    const entry = layer.entries.get(key);
    if (entry !== undefined) return entry;
  }
  return undefined;
}

function namesIn(innermost: Layer<{ readonly name: string }> | null): string[] {
  const names: string[] = [];
  for (let layer = innermost; layer !== null; layer = layer.outer) {
    for (const entry of layer.entries.values()) names.push(entry.name);
  }
  return names;
}
