import { invalidQuery, type Place } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import type { Expression, PrivacyClause } from "../../language/ast.ts";
import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expression.ts";
import { isInt64, isNumber, toNumber } from "../../values/numbers.ts";
import type { Value } from "../../values/value.ts";
import { requireGroupable } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import type { Scope } from "../scope.ts";

const NOISE_OPTIONS = [
  "privacy_unit_column",
  "epsilon",
  "delta",
  "max_groups_contributed",
  "max_rows_contributed",
  "group_selection_strategy",
  "min_privacy_units_per_group",
];

const OPTION_NAMES: Readonly<Record<PrivacyClause["method"], readonly string[]>> = {
  ANONYMIZATION: [...NOISE_OPTIONS, "kappa", "k_threshold"],
  DIFFERENTIAL_PRIVACY: NOISE_OPTIONS,
  AGGREGATION_THRESHOLD: ["privacy_unit_column", "threshold"],
};

/** Far below any useful epsilon, and large enough that no division of it can round to zero. */
const LEAST_EPSILON = 1e-100;

export interface NoiseOptions {
  readonly epsilon: number;
  /** How many groups, or rows, of one unit count. Null for all of them, which is not private. */
  readonly limit: { readonly of: "groups" | "rows"; readonly count: number } | null;
  /** Null where the groups are public, and so all shown. */
  readonly selection:
    | (({ readonly delta: number } | { readonly threshold: number }) & { readonly least: number })
    | null;
}

/** A literal's or a parameter's value. */
export function knownValue(context: BindContext, value: Expr, subject: string, place: Place): Value {
  const known = context.valueOf(value);
  if (known === undefined) throw invalidQuery(`${subject} must be a literal or a parameter`, place);
  return known;
}

/** The OPTIONS of one privacy clause. */
export class Options {
  readonly #context: BindContext;
  readonly #clause: PrivacyClause;
  readonly #scope: Scope;
  readonly #given = new Map<string, Expression>();

  constructor(context: BindContext, clause: PrivacyClause, scope: Scope) {
    this.#context = context;
    this.#clause = clause;
    this.#scope = scope.in("OPTIONS");
    const known = OPTION_NAMES[clause.method];
    for (const { name, value } of clause.options) {
      const option = name.text.toLowerCase();
      if (!known.includes(option)) {
        const hint = didYouMean(option, known) ?? `It takes ${known.join(", ")}.`;
        throw invalidQuery(`${clause.method} has no option ${name.text}`, name.place, hint);
      }
      if (this.#given.has(option)) throw invalidQuery(`The option ${option} is given twice`, name.place);
      this.#given.set(option, value);
    }
  }

  unit(): Expr {
    const syntax = this.#required("privacy_unit_column");
    const isPath = syntax.kind === "name" || syntax.kind === "dot";
    const unit = isPath ? this.#context.bind.expression(this.#context, syntax, this.#scope) : null;
    if (unit === null || exprDependencies(unit).slots.size === 0) {
      throw invalidQuery("privacy_unit_column must name a column", syntax.place);
    }
    requireGroupable(this.#context, unit, "privacy_unit_column", syntax.place);
    return unit;
  }

  noise(): NoiseOptions {
    const epsilon = this.#number("epsilon", "a finite number above 0", (x) => x >= LEAST_EPSILON && Number.isFinite(x));
    return { epsilon, limit: this.#limit(), selection: this.#selection() };
  }

  count(option: string, least = 1): number {
    return this.#number(option, `an integer, ${least} or more`, (count, value) => isInt64(value) && count >= least);
  }

  #limit(): NoiseOptions["limit"] {
    const option = this.#atMostOne("max_groups_contributed", "max_rows_contributed", "kappa");
    if (option === undefined) return { of: "groups", count: 1 };
    const syntax = this.#required(option);
    if (syntax.kind === "literal" && syntax.value === null) return null;
    return { of: option === "max_rows_contributed" ? "rows" : "groups", count: this.count(option) };
  }

  #selection(): NoiseOptions["selection"] {
    const delta = (): number => this.#number("delta", "a number from 0 to 1", (x) => x >= 0 && x <= 1);
    if (this.#hasPublicGroups()) {
      this.#atMostOne("group_selection_strategy", "k_threshold", "min_privacy_units_per_group");
      if (this.#given.has("delta")) delta();
      return null;
    }
    this.#atMostOne("k_threshold", "delta");
    const other = this.#atMostOne("k_threshold", "min_privacy_units_per_group");
    if (other === "k_threshold") return { threshold: this.count(other, 0), least: 0 };
    return { delta: delta(), least: other === undefined ? 0 : this.count(other) };
  }

  #hasPublicGroups(): boolean {
    const syntax = this.#given.get("group_selection_strategy");
    if (syntax === undefined) return false;
    const written = syntax.kind === "name" ? syntax.name : this.#value("group_selection_strategy");
    const strategy = typeof written === "string" ? written.toUpperCase() : "";
    if (strategy === "PUBLIC_GROUPS" || strategy === "LAPLACE_THRESHOLD") return strategy === "PUBLIC_GROUPS";
    throw invalidQuery("group_selection_strategy must be LAPLACE_THRESHOLD or PUBLIC_GROUPS", syntax.place);
  }

  #atMostOne(...options: string[]): string | undefined {
    const [first, second] = options.filter((option) => this.#given.has(option));
    if (second === undefined) return first;
    throw invalidQuery(`The option ${second} does not go with this ${first}`, this.#required(second).place);
  }

  #number(option: string, wanted: string, accepts: (number: number, value: Value) => boolean): number {
    const value = this.#value(option);
    if (isNumber(value) && accepts(toNumber(value), value)) return toNumber(value);
    throw invalidQuery(`The option ${option} must be ${wanted}`, this.#required(option).place);
  }

  #value(option: string): Value {
    const syntax = this.#required(option);
    const bound = this.#context.bind.expression(this.#context, syntax, this.#scope);
    return knownValue(this.#context, bound, `The option ${option}`, syntax.place);
  }

  #required(option: string): Expression {
    const syntax = this.#given.get(option);
    if (syntax === undefined)
      throw invalidQuery(`${this.#clause.method} needs the option ${option}`, this.#clause.place);
    return syntax;
  }
}
