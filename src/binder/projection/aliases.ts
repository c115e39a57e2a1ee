import { invalidQuery, type Place } from "../../common/errors.ts";
import type { Expression } from "../../language/ast.ts";
import type { Expr } from "../../plan/expression.ts";
import type { Clause } from "../clause.ts";
import type { BindContext } from "../context.ts";
import type { NamedBinding, Scope } from "../scope.ts";
import type { ProjectionBuilder } from "./builder.ts";
import type { Item } from "./items.ts";
import { sameExpression } from "./same-expression.ts";

/** How the clauses after a projection's list refer to its items: by name, and in SQL by number. */
export class Aliases {
  readonly #context: BindContext;
  readonly #items: readonly Item[];
  readonly #input: Scope;
  readonly #builder: ProjectionBuilder;
  /** Null for a name that different items share. */
  readonly #byName = new Map<string, Item | null>();

  constructor(context: BindContext, items: readonly Item[], input: Scope, builder: ProjectionBuilder) {
    this.#context = context;
    this.#items = items;
    this.#input = input;
    this.#builder = builder;
    for (const item of items) {
      const key = context.nameKey(item.name);
      const earlier = this.#byName.get(key);
      if (earlier === undefined) this.#byName.set(key, item);
      else if (earlier !== null && !sameExpression(earlier.value, item.value)) this.#byName.set(key, null);
    }
  }

  /** The item that a whole key of GROUP BY or ORDER BY stands for, if any. */
  itemFor(key: Expression, clause: string): Item | undefined {
    if (key.kind === "name") return this.#named(key.name, key.place);
    if (key.kind !== "integer") return undefined;
    if (this.#input.inGql && !this.#context.rules.columnNumbersInGql) {
      throw invalidQuery(`In GQL, ${clause} does not take a column's number`, key.place, "Use its name.");
    }
    const item = this.#items[Number(key.value) - 1];
    if (item === undefined) throw invalidQuery(`There is no column ${key.value} for ${clause} to use`, key.place);
    return item;
  }

  valueOf(item: Item, place: Place): Expr {
    return { ...this.#builder.share(item.key ?? item.value, item.name), place };
  }

  /** The input's scope, with the aliases in front. */
  scopeFor(clause: Clause): Scope {
    const bindings = [...this.#byName].flatMap(([key, item]): NamedBinding[] => {
      const name = item?.name ?? key;
      // `t.t` must still reach the table `t` when a star has listed its column `t`.
      const hidden = this.#input.find(name);
      if (item?.syntax === null && hidden?.kind === "row") return [];
      const isThatTable = item?.syntax?.kind === "name" && this.#context.sameName(item.syntax.name, name);
      const hiddenColumns = hidden?.kind === "row" && !isThatTable ? hidden.columns : undefined;
      const bind = (place: Place): Expr => this.#bindAlias(name, place, clause);
      return [{ name, binding: { kind: "deferred", bind, hiddenColumns } }];
    });
    return this.#input.withBindings(bindings).in(clause);
  }

  #named(name: string, place: Place): Item | undefined {
    const item = this.#byName.get(this.#context.nameKey(name));
    if (item === null) throw invalidQuery(`The name ${name} is ambiguous: two columns have it`, place);
    return item;
  }

  #bindAlias(name: string, place: Place, clause: Clause): Expr {
    const item = this.#named(name, place) as Item;
    if (clause.aggregates?.isInsideCall) return this.#bindOverRows(item, place);
    if (item.hasWindow && (clause.windows === undefined || clause.windows.isInsideCall)) {
      const where = clause.windows === undefined ? clause.name : "another window function";
      throw invalidQuery(`${name} holds a window function, which is not allowed in ${where}`, place);
    }
    return this.valueOf(item, place);
  }

  /** An aggregate's argument is read before grouping. There, the alias of another aggregate gives way to a column. */
  #bindOverRows(item: Item, place: Place): Expr {
    const scope = this.#input.in("another aggregate function");
    const standsForRows = !item.hasAggregate && !item.hasWindow;
    const syntax: Expression | null =
      !standsForRows && scope.find(item.name) !== undefined ? { kind: "name", name: item.name, place } : item.syntax;
    if (syntax !== null) return this.#context.bind.expression(this.#context, syntax, scope);
    if (standsForRows) return item.value;
    throw invalidQuery(`${item.name} is not allowed in an aggregate function`, place);
  }
}
