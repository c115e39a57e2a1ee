import { DIALECT_RULES } from "../../common/dialect.ts";
import { runtimeError } from "../../common/errors.ts";
import type { Evaluator } from "../../functions/callable.ts";
import { componentOf } from "../../functions/cypher/components.ts";
import { isMoment } from "../../functions/temporal/moment.ts";
import { isElementType } from "../../plan/build.ts";
import type { Expr, ExprOf } from "../../plan/expression.ts";
import { ABSENT } from "../../storage/graph.ts";
import { typeName } from "../../values/type.ts";
import { typeOf } from "../../values/type-of.ts";
import {
  EdgeRef,
  type ElementKind,
  Interval,
  JsonValue,
  NodeRef,
  ProtoValue,
  StructValue,
  type Value,
} from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { LabelTest } from "../graph/label-test.ts";

/** The id in a slot that holds an element, boxed or bare, or NULL. */
export function idOf(value: Value): number {
  if (typeof value === "number") return value;
  if (value instanceof NodeRef) return value.node;
  return value instanceof EdgeRef ? value.edge : ABSENT;
}

export function compileColumn({ slot, type }: ExprOf<"column">, { frame }: Run): Evaluator {
  if (!isElementType(type)) return () => frame[slot];
  const Reference = type.kind === "NODE" ? NodeRef : EdgeRef;
  return () => {
    const value = frame[slot];
    return typeof value === "number" ? new Reference(value) : value;
  };
}

export function compileElementId(expr: Expr, run: Run): () => number {
  const { frame } = run;
  if (expr.kind === "column") {
    const { slot } = expr;
    return () => idOf(frame[slot]);
  }
  const evaluate = run.evaluator(expr);
  return () => idOf(evaluate());
}

/** For values that are only hashed, or put in a slot of the same type: an element stays a bare id. */
export function compileUnboxed(expr: Expr, run: Run): Evaluator {
  if (!isElementType(expr.type)) return run.evaluator(expr);
  const elementId = run.elementId(expr);
  return () => {
    const id = elementId();
    return id === ABSENT ? null : id;
  };
}

export function compileProperty({ element, names }: ExprOf<"property">, run: Run): Evaluator {
  const { frame, graph } = run;
  const kind = kindOf(element);
  if (names.length === 1 && names[0] !== "_id" && element.kind === "column") {
    const reader = graph.propertyReader(kind, names[0]);
    const { slot } = element;
    return () => {
      const id = idOf(frame[slot]);
      return id === ABSENT ? null : reader.get(id);
    };
  }
  const elementId = run.elementId(element);
  const read = propertyGetter(kind, names, run);
  return () => {
    const id = elementId();
    return id === ABSENT ? null : read(id);
  };
}

function propertyGetter(kind: ElementKind, names: readonly string[], { graph }: Run): (id: number) => Value {
  if (names[0] === "_id") return (id) => graph.externalId(kind, id);
  const readers = names.map((name) => graph.propertyReader(kind, name));
  return (id) => {
    for (const reader of readers) {
      const value = reader.get(id);
      if (value !== null) return value;
    }
    return null;
  };
}

export function compileMember({ operand, name }: ExprOf<"member">, run: Run): Evaluator {
  const evaluate = run.evaluator(operand);
  const folded = name.toLowerCase();
  const matches = (other: string): boolean =>
    other === name || (DIALECT_RULES[run.dialect].ignoresCase && other.toLowerCase() === folded);
  const getters: Partial<Record<ElementKind, (id: number) => Value>> = {};
  const property = (kind: ElementKind, id: number): Value => {
    getters[kind] ??= propertyGetter(kind, [name, ...run.graph.catalog.propertyNames(kind).filter(matches)], run);
    return getters[kind](id);
  };
  return () => {
    const value = evaluate();
    if (value === null) return null;
    if (value instanceof StructValue) {
      run.budget.step(value.names.length >> 3);
      return value.values[value.names.findIndex(matches)] ?? null;
    }
    if (value instanceof NodeRef) return property("node", value.node);
    if (value instanceof EdgeRef) return property("edge", value.edge);
    if (value instanceof ProtoValue) return memberOfMessage(value, name, run);
    if (DIALECT_RULES[run.dialect].temporalFields && (isMoment(value) || value instanceof Interval)) {
      return componentOf(run, value, name);
    }
    if (!(value instanceof JsonValue)) throw runtimeError(`${typeName(typeOf(value))} has no field ${name}`);
    const member = value.json instanceof Map ? value.json.get(name) : undefined;
    return member === undefined ? null : new JsonValue(member);
  };
}

function memberOfMessage(message: ProtoValue, name: string, { protos, dialect, budget }: Run): Value {
  const { ignoresCase } = DIALECT_RULES[dialect];
  const type = protos.message(message.type);
  budget.step(2 + (type.fields.length >> 3));
  const field = type.fieldNamed(name, ignoresCase);
  if (field !== undefined) return field.read(type.members(message));
  const tested = type.fieldTestedBy(name, ignoresCase);
  if (tested === undefined || tested.isRepeated) throw runtimeError(`${type.name} has no field ${name}`);
  return type.members(message).has(tested.key);
}

export function compileHasLabel({ element, label }: ExprOf<"hasLabel">, run: Run): Evaluator {
  if (isElementType(element.type)) {
    const elementId = run.elementId(element);
    const test = new LabelTest(kindOf(element), label, run);
    return () => {
      const id = elementId();
      return id === ABSENT ? null : test.refresh().accepts(id);
    };
  }
  const evaluate = run.evaluator(element);
  const nodeTest = new LabelTest("node", label, run);
  const edgeTest = new LabelTest("edge", label, run);
  return () => {
    const value = evaluate();
    if (value === null) return null;
    if (value instanceof NodeRef) return nodeTest.refresh().accepts(value.node);
    if (value instanceof EdgeRef) return edgeTest.refresh().accepts(value.edge);
    throw runtimeError(`${typeName(typeOf(value))} has no labels`);
  };
}

export function kindOf(element: Expr): ElementKind {
  return element.type.kind === "EDGE" ? "edge" : "node";
}
