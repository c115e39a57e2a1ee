/*
 * A statement's shape is its syntax tree without its places, and without the values of its strings and numbers.
 * `MATCH (p {id: 7}) RETURN p` and `match (p {id: 1234}) return p` have one shape, and may share a plan.
 *
 * It is taken from the tree rather than the text, so whatever the parser made of a literal is a part of it: the name
 * of the column in `RETURN 1 + 1`, the text of `DATE '2020-01-01'`, or the length in `STRING(10)`.
 */

import { bindPlainLiteral, type WrittenConstant } from "../binder/expression/literals.ts";
import { GqlError, type Place } from "../common/errors.ts";
import { IsolateLru } from "../common/lru.ts";
import type { Expression, Statement } from "../language/ast.ts";
import type { Value } from "../values/value.ts";
import { stringBytes } from "./heap-size.ts";

export interface Literal {
  readonly syntax: Expression;
  readonly bound: WrittenConstant;
}

/** A statement, as a shape and what sets it apart from the others of that shape. */
export interface Shape {
  /** The same for statements of one shape, for as long as the shape is cached. */
  readonly id: number;
  /** Both are in the order in which a walk of the tree meets them. */
  readonly literals: readonly Literal[];
  readonly places: readonly Place[];
  /** The literals as parameters. */
  readonly values: ReadonlyMap<string, Value>;
}

/** The text of a column is in the key once for each subquery around it, so a key can be far longer than its query. */
const LONGEST_KEY = 128 * 1024;
const CAPACITY_BYTES = 2 * 1024 * 1024;
const ENTRY_BYTES = 96;

const ids = new IsolateLru<string, number>(CAPACITY_BYTES);
let lastId = 0;

export function newShapeId(): number {
  return ++lastId;
}

/** Null for a tree that is too large to describe. */
export function shapeOf(statement: Statement): Shape | null {
  const writer = new ShapeWriter();
  writer.add(statement);
  if (writer.key.length > LONGEST_KEY) return null;
  const { key, literals, places } = writer;
  let id = ids.get(key);
  if (id === undefined) {
    id = newShapeId();
    ids.set(key, id, ENTRY_BYTES + stringBytes(key));
  }
  const values = new Map(literals.map(({ bound }, position) => [parameterName(position), bound.value]));
  return { id, literals, places, values };
}

/** No query can spell a parameter whose name holds a backtick. */
export function parameterName(position: number): string {
  return `\`${position}`;
}

export function isPlace(node: object): node is Place {
  return typeof (node as Partial<Place>).line === "number";
}

/** Writes a key that two trees share only if they have one shape: every string has its length, and every list its end. */
class ShapeWriter {
  key = "";
  readonly literals: Literal[] = [];
  readonly places: Place[] = [];

  add(node: unknown): void {
    if (this.key.length > LONGEST_KEY) return;
    if (typeof node === "string") this.key += `"${node.length}:${node}`;
    else if (typeof node !== "object" || node === null) this.key += `${node},`;
    else if (node instanceof Uint8Array) this.key += `<${node}>`;
    else if (Array.isArray(node)) this.#addList(node);
    else if (isPlace(node)) this.#addPlace(node);
    else this.#addNode(node as Expression);
  }

  #addList(items: readonly unknown[]): void {
    this.key += "[";
    for (const item of items) this.add(item);
    this.key += "]";
  }

  #addPlace(place: Place): void {
    this.key += "@";
    this.places.push(place);
  }

  #addNode(node: Expression): void {
    if (Object.getPrototypeOf(node) !== Object.prototype) throw new Error("Expected a syntax tree of plain data");
    const bound = validLiteral(node);
    if (bound !== null) {
      this.key += `?${node.kind} ${bound.type.kind}`;
      this.literals.push({ syntax: node, bound });
      this.#addPlace(node.place);
      return;
    }
    this.key += "{";
    for (const field in node) {
      this.key += `${field}=`;
      this.add(node[field as keyof Expression]);
    }
    this.key += "}";
  }
}

/** A number that is out of range stays a part of the shape, for the binder to refuse in its turn. */
function validLiteral(node: Expression): WrittenConstant | null {
  try {
    return bindPlainLiteral(node);
  } catch (error) {
    if (error instanceof GqlError) return null;
    throw error;
  }
}
