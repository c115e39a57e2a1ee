/*
 * Finds out which of a statement's literals its plan depends on, by watching the binder and the planner read them.
 *
 *   MATCH (p {name: 'Ann'}) WHERE p.born < '2000-01-01' RETURN p.age ORDER BY 1 LIMIT 5
 *
 * The binder reads the second string to make a DATE of it, the 1 as an ordinal and the 5 as a count. Those are pinned:
 * the plan serves only statements that have the same three. Nobody reads 'Ann', so the plan would be the same for any
 * string, and it becomes a parameter. No list of safe positions is kept, so new syntax cannot make sharing unsound.
 */

import { GqlError, type Place } from "../common/errors.ts";
import type { Expression, Statement } from "../language/ast.ts";
import type { Expr } from "../plan/expression.ts";
import type { Value } from "../values/value.ts";
import { isPlace, type Literal, parameterName, type Shape } from "./shape.ts";

/** A place in a shared plan. Each statement that runs the plan has a place of its own at this position. */
interface SharedPlace extends Place {
  readonly position?: number;
}

/** What a literal has in common with all that may stand in its place, and so may be read freely. */
const UNWATCHED_FIELDS = new Set(["kind", "type", "untyped", "place"]);

/** A copy of a statement's tree, to be bound and planned once. */
export class Template {
  readonly statement: Statement;
  /** What the binder is to make of each literal. */
  readonly literals = new Map<Expression, Expr>();
  readonly #shape: Shape;
  readonly #pinned = new Set<number>();
  #placeCount = 0;

  constructor(statement: Statement, shape: Shape) {
    this.#shape = shape;
    this.statement = this.#copy(statement) as Statement;
  }

  /**
   * Call once the plan is made. Gives the positions of the pinned literals, and turns the others into parameters.
   * It does that in place: copying one would have read it, so the plan holds these very objects.
   */
  seal(): number[] {
    for (const [position, expr] of [...this.literals.values()].entries()) {
      const { bound } = this.#shape.literals[position];
      for (const field of watchedFields(bound)) Reflect.deleteProperty(expr, field);
      const parameter = { kind: "parameter", name: parameterName(position) };
      Object.assign(expr, this.#pinned.has(position) ? { ...bound, place: expr.place } : parameter);
    }
    return [...this.#pinned];
  }

  /** Walks the tree in the order of `shapeOf`, so that positions agree. */
  #copy(node: unknown): unknown {
    if (typeof node !== "object" || node === null || node instanceof Uint8Array) return node;
    if (Array.isArray(node)) return node.map((item) => this.#copy(item));
    if (isPlace(node)) return { line: node.line, column: node.column, position: this.#placeCount++ };
    const literal = this.#shape.literals.at(this.literals.size);
    if (literal?.syntax === node) return this.#copyLiteral(literal);
    const copy: Record<string, unknown> = { ...node };
    for (const field in copy) copy[field] = this.#copy(copy[field]);
    return copy;
  }

  #copyLiteral({ syntax, bound }: Literal): Expression {
    const position = this.literals.size;
    const place = this.#copy(syntax.place) as Place;
    const pin = (): void => void this.#pinned.add(position);
    const copy = watched({ ...syntax, place }, pin);
    this.literals.set(copy, watched({ ...bound, place }, pin));
    return copy;
  }
}

function watchedFields(node: object): string[] {
  return Object.keys(node).filter((field) => !UNWATCHED_FIELDS.has(field));
}

function watched<Node extends object>(node: Node, onRead: () => void): Node {
  for (const field of watchedFields(node)) {
    const value = node[field as keyof Node];
    const get = (): unknown => {
      onRead();
      return value;
    };
    Object.defineProperty(node, field, { get });
  }
  return node;
}

/** The parameters with which a statement runs a shared plan. */
export function withLiterals(parameters: ReadonlyMap<string, Value>, { values }: Shape): ReadonlyMap<string, Value> {
  if (parameters.size === 0) return values;
  const all = new Map(values);
  for (const [name, value] of parameters) if (!values.has(name)) all.set(name, value);
  return all;
}

/** Moves an error of a shared plan to its place in this statement's own text. */
export function relocate(error: unknown, { places }: Shape): void {
  if (!(error instanceof GqlError)) return;
  const position = (error.place as SharedPlace | undefined)?.position;
  if (position !== undefined) error.place = places[position];
}
