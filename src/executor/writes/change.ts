import { runtimeError } from "../../common/errors.ts";
import type { WriteAction } from "../../plan/write.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Property } from "../../values/element.ts";
import { kindOf } from "../../values/type-of.ts";
import { EdgeRef, type ElementKind, NodeRef, StructValue, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";

type Insertion = WriteAction & { readonly kind: "insertNode" | "insertEdge" };
type Change = WriteAction & { readonly kind: "setProperty" | "setProperties" | "addLabel" | "removeLabel" };

export function compileInsertion(action: Insertion, isMerging: boolean, run: Run): () => void {
  const { slot, labels } = action;
  const values = action.properties.map(({ name, value }) => ({ name, evaluate: run.evaluator(value) }));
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
    const writer = run.writer();
    run.frame[slot] = ends
      ? writer.createEdge(id, labels, endOfEdge(ends[0](), run), endOfEdge(ends[1](), run), properties)
      : writer.createNode(id, labels, properties);
  };
}

function endOfEdge(node: number, { graph }: Run): number {
  if (node === ABSENT) throw runtimeError("An edge cannot start or end at a NULL node");
  if (graph.nodeLabelSet(node) === ABSENT) throw runtimeError("An edge cannot start or end at a deleted node");
  return node;
}

/** SET and REMOVE. They pass over NULL, as OPTIONAL MATCH leaves it. */
export function compileChange(action: Change, run: Run): () => void {
  const element = run.evaluator(action.element);
  const change = compileElementChange(action, run);
  return () => {
    const value = element();
    if (value instanceof NodeRef) change("node", value.node);
    else if (value instanceof EdgeRef) change("edge", value.edge);
    else if (value !== null) throw runtimeError(`Only a node or an edge can be changed, not ${kindOf(value)}`);
  };
}

function compileElementChange(action: Change, run: Run): (kind: ElementKind, id: number) => void {
  if (action.kind === "setProperty") {
    const value = run.evaluator(action.value);
    return (kind, id) => run.writer().setProperty(kind, id, action.name, value());
  }
  if (action.kind === "setProperties") {
    const record = run.evaluator(action.record);
    return (kind, id) => setProperties(kind, id, propertiesOf(record(), run), action.replace, run);
  }
  const { label } = action;
  const wanted = action.kind === "addLabel";
  return (kind, id) => {
    const labels = run.graph.labels(kind, id);
    if (labels.includes(label) === wanted) return;
    run.writer().setLabels(kind, id, wanted ? [...labels, label] : labels.filter((other) => other !== label));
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
  const values = new Map(properties.map(([name, value]) => [storedSpelling(kind, name, run), value]));
  for (const [name] of replace ? writer.properties(kind, id) : []) {
    if (!values.has(name)) values.set(name, null);
  }
  run.budget.step(values.size);
  for (const [name, value] of values) writer.setProperty(kind, id, name, value);
}

function storedSpelling(kind: ElementKind, name: string, { dialect, graph, budget }: Run): string {
  if (dialect === "iso") return name;
  const known = graph.catalog.propertyNames(kind);
  budget.step(known.length);
  return known.includes(name) ? name : (known.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name);
}
