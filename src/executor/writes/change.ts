import { DIALECT_RULES } from "../../common/dialect.ts";
import { runtimeError } from "../../common/errors.ts";
import type { Evaluator } from "../../functions/callable.ts";
import { labelsNamedBy } from "../../functions/dynamic-syntax.ts";
import type { Expr } from "../../plan/expression.ts";
import type { WriteAction, WrittenLabel } from "../../plan/operators/write.ts";
import { ABSENT, type NameKind } from "../../storage/graph.ts";
import type { Property } from "../../values/element.ts";
import { kindOf } from "../../values/type-of.ts";
import { EdgeRef, type ElementKind, isList, NodeRef, StructValue, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";

type Insertion = WriteAction & { readonly kind: "insertNode" | "insertEdge" };
type Change = WriteAction & { readonly kind: "setProperty" | "setProperties" | "addLabel" | "removeLabel" };

export function compileInsertion(action: Insertion, isMerging: boolean, run: Run): () => void {
  const { slot } = action;
  const kind = action.kind === "insertNode" ? "node" : "edge";
  const readLabels = compileLabels(action.labels, run);
  const needsOneLabel = kind === "edge" && DIALECT_RULES[run.dialect].strictInserts;
  const values = action.properties.map(({ name, value }) => ({ name, evaluate: compileStored(value, run) }));
  const ends = action.kind === "insertEdge" ? [run.elementId(action.source), run.elementId(action.target)] : null;
  return () => {
    let id: string | null = null;
    const properties: Property[] = [];
    for (const { name, evaluate } of values) {
      const value = evaluate();
      // No element matches NULL, so each run would add another.
      if (isMerging && value === null) throw runtimeError(`MERGE cannot match on ${name}, which is NULL`);
      if (name !== "_id") properties.push([name, value]);
      else if (value === null || typeof value === "string") id = value;
      else throw runtimeError(`_id must be a STRING, not ${kindOf(value)}`);
    }
    const labels = readLabels(kind);
    if (needsOneLabel && labels.length !== 1) throw runtimeError(`A new edge needs one label, not ${labels.length}`);
    const writer = run.writer();
    run.frame[slot] = ends
      ? writer.createEdge(id, labels, endOfEdge(ends[0](), run), endOfEdge(ends[1](), run), properties)
      : writer.createNode(id, labels, properties);
  };
}

function compileLabels(labels: readonly WrittenLabel[], run: Run): (kind: ElementKind) => readonly string[] {
  if (labels.every((label) => typeof label === "string")) return () => labels;
  const evaluators = labels.map((label) => (typeof label === "string" ? () => label : run.evaluator(label)));
  return (kind) => {
    const names = evaluators.flatMap((evaluate) => labelsNamedBy(evaluate()));
    run.budget.step(names.length);
    return [...new Set(names.map((name) => storedSpelling(kind, "label", name, run)))];
  };
}

function compileStored(value: Expr, run: Run): Evaluator {
  const evaluate = run.evaluator(value);
  return DIALECT_RULES[run.dialect].recordProperties ? evaluate : () => withoutRecords(evaluate());
}

function withoutRecords(value: Value): Value {
  if (value instanceof StructValue) throw runtimeError("A property cannot hold a map, or a list of maps");
  if (isList(value)) value.forEach(withoutRecords);
  return value;
}

function endOfEdge(node: number, { graph }: Run): number {
  if (node === ABSENT) throw runtimeError("An edge cannot start or end at a NULL node");
  if (graph.nodeLabelSet(node) === ABSENT) throw runtimeError("An edge cannot start or end at a deleted node");
  return node;
}

export function isChange(action: WriteAction): action is Change {
  return ["setProperty", "setProperties", "addLabel", "removeLabel"].includes(action.kind);
}

/** The items of a SET or REMOVE. All read the row as it was before any of them, and each passes over NULL. */
export function compileChanges(actions: readonly Change[], run: Run): () => void {
  const relabelling = new Relabelling(run);
  const changes = actions.map((action) => ({
    element: run.evaluator(action.element),
    read: compileElementChange(action, relabelling, run),
  }));
  return () => {
    run.budget.step(changes.length);
    const writes = changes.map(({ element, read }) => {
      const value = element();
      if (value instanceof NodeRef) return read("node", value.node);
      if (value instanceof EdgeRef) return read("edge", value.edge);
      if (value === null) return null;
      throw runtimeError(`Only a node or an edge can be changed, not ${kindOf(value)}`);
    });
    for (const write of writes) write?.();
    relabelling.finish();
  };
}

/** Gathers one row's changes of labels. Made one at a time, each would add a label set to the schema. */
class Relabelling {
  readonly #run: Run;
  readonly #changed = { node: new Map<number, Set<string>>(), edge: new Map<number, Set<string>>() };

  constructor(run: Run) {
    this.#run = run;
  }

  change(kind: ElementKind, id: number, label: string, wanted: boolean): void {
    let labels = this.#changed[kind].get(id);
    if (labels === undefined) {
      const stored = this.#run.graph.labels(kind, id);
      this.#run.budget.step(stored.length >> 3);
      if (stored.includes(label) === wanted) return;
      labels = new Set(stored);
      this.#changed[kind].set(id, labels);
    }
    if (wanted) labels.add(label);
    else labels.delete(label);
  }

  finish(): void {
    this.#write("node");
    this.#write("edge");
  }

  #write(kind: ElementKind): void {
    const changed = this.#changed[kind];
    if (changed.size === 0) return;
    for (const [id, labels] of changed) this.#run.writer().setLabels(kind, id, [...labels]);
    changed.clear();
  }
}

/** Gives a function that reads what the change needs, and in turn gives the function that makes it. */
function compileElementChange(
  action: Change,
  relabelling: Relabelling,
  run: Run,
): (kind: ElementKind, id: number) => () => void {
  if (action.kind === "setProperty") {
    const evaluate = compileStored(action.value, run);
    return (kind, id) => {
      const value = evaluate();
      return () => run.writer().setProperty(kind, id, action.name, value);
    };
  }
  if (action.kind === "setProperties") {
    const record = run.evaluator(action.record);
    return (kind, id) => {
      const properties = propertiesOf(record(), run);
      if (!DIALECT_RULES[run.dialect].recordProperties) for (const [, value] of properties) withoutRecords(value);
      return () => setProperties(kind, id, properties, action.replace, run);
    };
  }
  const readLabels = compileLabels([action.label], run);
  return (kind, id) => {
    const labels = readLabels(kind);
    return () => {
      for (const label of labels) relabelling.change(kind, id, label, action.kind === "addLabel");
    };
  };
}

function propertiesOf(record: Value, { graph }: Run): readonly Property[] {
  if (record instanceof NodeRef) return graph.properties("node", record.node);
  if (record instanceof EdgeRef) return graph.properties("edge", record.edge);
  if (!(record instanceof StructValue)) throw runtimeError(`SET needs a record of properties, not ${kindOf(record)}`);
  if (record.names.includes("")) throw runtimeError("Every field of a record of properties needs a name");
  return record.names.map((name, index) => [name, record.values[index]]);
}

function setProperties(
  kind: ElementKind,
  id: number,
  properties: readonly Property[],
  replace: boolean,
  run: Run,
): void {
  const writer = run.writer();
  const values = new Map(properties.map(([name, value]) => [storedSpelling(kind, "property", name, run), value]));
  for (const [name] of replace ? writer.properties(kind, id) : []) {
    if (!values.has(name)) values.set(name, null);
  }
  run.budget.step(values.size);
  for (const [name, value] of values) writer.setProperty(kind, id, name, value);
}

function storedSpelling(kind: ElementKind, what: NameKind, name: string, { dialect, graph }: Run): string {
  if (!DIALECT_RULES[dialect].ignoresCase) return name;
  const known = graph.catalog.spellings(kind, what, name, true);
  return known.includes(name) ? name : (known[0] ?? name);
}
