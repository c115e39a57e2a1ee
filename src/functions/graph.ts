import { DIALECT_RULES } from "../common/dialect.ts";
import { runtimeError } from "../common/errors.ts";
import type { ElementSource } from "../values/element.ts";
import { elementStruct, pathElements } from "../values/element-struct.ts";
import { compareStrings } from "../values/strings.ts";
import { ANY, arrayOf, BOOL, EDGE, INT64, NODE, PATH, STRING, type Type } from "../values/type.ts";
import { EdgeRef, type ElementKind, NodeRef, PathValue, type StructValue, type Value } from "../values/value.ts";
import type { CallContext } from "./callable.ts";
import { ANY_STRUCT, type FunctionDeclaration, type Overload, oneOf, overload, repeated, scalar } from "./declare.ts";
import { DYNAMIC_SYNTAX } from "./dynamic-syntax.ts";
import { LIST_SYNTAX } from "./list-syntax.ts";

const ID_BYTES = 8;

function ofElement(returns: Type, read: (elements: ElementSource, kind: ElementKind, id: number) => Value): Overload[] {
  return [
    overload([NODE], returns, ({ elements }, { node }: NodeRef) => read(elements, "node", node)),
    overload([EDGE], returns, ({ elements }, { edge }: EdgeRef) => read(elements, "edge", edge)),
  ];
}

function ofPath(returns: Type, read: (path: PathValue) => Value): Overload[] {
  const walk = ({ budget }: CallContext, path: PathValue): Value => {
    budget.step(path.edges.length);
    return read(path);
  };
  return [overload([PATH], returns, walk)];
}

function idsOfPath(pick: (path: PathValue) => (NodeRef | EdgeRef)[]): Overload[] {
  const ids = ({ budget, elements }: CallContext, path: PathValue): Value => {
    budget.step(path.nodes.length + path.edges.length);
    return pick(path).map((item) =>
      item instanceof NodeRef ? elements.externalId("node", item.node) : elements.externalId("edge", item.edge),
    );
  };
  return [overload([PATH], arrayOf(STRING), ids)];
}

function nodesOf({ nodes }: PathValue): NodeRef[] {
  return nodes.map((node) => new NodeRef(node));
}

function edgesOf({ edges }: PathValue): EdgeRef[] {
  return edges.map((edge) => new EdgeRef(edge));
}

function compareNames(a: string, b: string): number {
  return compareStrings(a.toLowerCase(), b.toLowerCase()) || compareStrings(a, b);
}

function sortedNames(names: readonly string[]): string[] {
  return names.toSorted(compareNames);
}

function isDistinct(ids: readonly number[]): boolean {
  return new Set(ids).size === ids.length;
}

/** The number of different elements among the arguments. */
function countDistinct(name: string, values: readonly (NodeRef | EdgeRef | null)[]): number {
  const keys = values.map((value) => {
    if (value === null) throw runtimeError(`The arguments of ${name} cannot be NULL`);
    return value instanceof NodeRef ? value.node : -1 - value.edge;
  });
  return new Set(keys).size;
}

function pathThrough({ elements }: CallContext, ...items: (NodeRef | EdgeRef | null)[]): PathValue {
  if (items.includes(null)) throw runtimeError("The elements of a path cannot be NULL");
  const nodes = items.flatMap((item) => (item instanceof NodeRef ? [item.node] : []));
  const edges = items.flatMap((item) => (item instanceof EdgeRef ? [item.edge] : []));
  for (const [i, edge] of edges.entries()) {
    const [source, target] = [elements.edgeSource(edge), elements.edgeTarget(edge)];
    const joins = (from: number, to: number): boolean => source === from && target === to;
    if (!joins(nodes[i], nodes[i + 1]) && !joins(nodes[i + 1], nodes[i])) {
      throw runtimeError(`Edge ${i + 1} of the path does not join the nodes beside it`);
    }
  }
  return new PathValue(nodes, edges);
}

function joinPaths({ budget }: CallContext, a: PathValue, b: PathValue): PathValue {
  if (a.nodes.at(-1) !== b.nodes[0])
    throw runtimeError("Paths can be joined only where the first ends and the second starts");
  budget.allowValue(2 * ID_BYTES * (a.nodes.length + b.nodes.length));
  return new PathValue(a.nodes.concat(b.nodes.slice(1)), a.edges.concat(b.edges));
}

function endpointTest(end: string, endOf: (elements: ElementSource, edge: number) => number): FunctionDeclaration {
  const test = ({ elements, dialect }: CallContext, node: NodeRef | null, edge: EdgeRef | null): Value => {
    if (node !== null && edge !== null) return endOf(elements, edge.edge) === node.node;
    if (DIALECT_RULES[dialect].nullEndpointTest === "error")
      throw runtimeError(`The operands of IS ${end} OF cannot be NULL`);
    return null;
  };
  const summary = `\`node IS ${end} OF edge\`. A NULL operand is an error in GoogleSQL, and gives NULL in ISO.`;
  return scalar(`$is_${end.toLowerCase()}_of`, summary, [overload([NODE, EDGE], BOOL, test, { takesNulls: true })]);
}

const ELEMENTS = repeated([oneOf("NODE", "EDGE")], 2);

export const GRAPH_FUNCTIONS: readonly FunctionDeclaration[] = [
  scalar(
    ["ELEMENT_ID", "ID", "ELEMENTID"],
    "An element's `_id`.",
    ofElement(STRING, (elements, kind, id) => elements.externalId(kind, id)),
  ),
  scalar(
    "LABELS",
    "An element's labels, sorted.",
    ofElement(arrayOf(STRING), (elements, kind, id) => sortedNames(elements.labels(kind, id))),
  ),
  scalar(
    ["ELEMENT_DEFINITION_NAME", "TYPE"],
    "An element's first label, as there are no element tables.",
    ofElement(STRING, (elements, kind, id) => elements.labels(kind, id)[0] ?? null),
  ),
  scalar(
    ["PROPERTY_NAMES", "KEYS"],
    "The names of an element's properties, sorted.",
    ofElement(arrayOf(STRING), (elements, kind, id) =>
      sortedNames(elements.properties(kind, id).map(([name]) => name)),
    ),
  ),
  scalar("KEYS", "The names of a record's fields.", [
    overload([ANY_STRUCT], arrayOf(STRING), (_, { names }: StructValue) => names),
  ]),
  scalar("VALUES", "The values of an element's properties or a record's fields, in the order of `KEYS`.", [
    ...ofElement(arrayOf(ANY), (elements, kind, id) =>
      elements
        .properties(kind, id)
        .toSorted(([a], [b]) => compareNames(a, b))
        .map(([, value]) => value),
    ),
    overload([ANY_STRUCT], arrayOf(ANY), (_, { values }: StructValue) => values),
  ]),
  scalar(
    "PROPERTIES",
    "An element's properties, as a record.",
    ofElement(ANY, (elements, kind, id) => elementStruct(kind, id, elements).values.at(-1) as Value),
  ),
  scalar("SOURCE_NODE_ID", "The `_id` of the node that an edge leaves.", [
    overload([EDGE], STRING, ({ elements }, { edge }: EdgeRef) =>
      elements.externalId("node", elements.edgeSource(edge)),
    ),
  ]),
  scalar("DESTINATION_NODE_ID", "The `_id` of the node that an edge enters.", [
    overload([EDGE], STRING, ({ elements }, { edge }: EdgeRef) =>
      elements.externalId("node", elements.edgeTarget(edge)),
    ),
  ]),
  scalar("STARTNODE", "The node that an edge leaves.", [
    overload([EDGE], NODE, ({ elements }, { edge }: EdgeRef) => new NodeRef(elements.edgeSource(edge))),
  ]),
  scalar("ENDNODE", "The node that an edge enters.", [
    overload([EDGE], NODE, ({ elements }, { edge }: EdgeRef) => new NodeRef(elements.edgeTarget(edge))),
  ]),
  endpointTest("SOURCE", (elements, edge) => elements.edgeSource(edge)),
  endpointTest("DESTINATION", (elements, edge) => elements.edgeTarget(edge)),
  scalar("SAME", "Whether all arguments are one element.", [
    overload([ELEMENTS], BOOL, (_, ...items: NodeRef[]) => countDistinct("SAME", items) === 1, { takesNulls: true }),
  ]),
  scalar("ALL_DIFFERENT", "Whether no two arguments are one element.", [
    overload([ELEMENTS], BOOL, (_, ...items: NodeRef[]) => countDistinct("ALL_DIFFERENT", items) === items.length, {
      takesNulls: true,
    }),
  ]),
  scalar("PATH", "The path through nodes and the edges between them.", [
    overload([NODE, repeated([EDGE, NODE], 0)], PATH, pathThrough, { takesNulls: true }),
  ]),
  scalar("||", "Joins two paths at their shared node.", [overload([PATH, PATH], PATH, joinPaths)]),
  scalar(["PATH_LENGTH", "LENGTH"], "The number of edges in a path.", [
    overload([PATH], INT64, (_, path: PathValue) => path.edges.length),
  ]),
  scalar("CARDINALITY", "The number of nodes and edges in a path.", [
    overload([PATH], INT64, (_, path: PathValue) => 2 * path.edges.length + 1),
  ]),
  scalar("PATH_FIRST", "A path's first node.", [
    overload([PATH], NODE, (_, { nodes }: PathValue) => new NodeRef(nodes[0])),
  ]),
  scalar("PATH_LAST", "A path's last node.", [
    overload([PATH], NODE, (_, { nodes }: PathValue) => new NodeRef(nodes[nodes.length - 1])),
  ]),
  scalar(["NODES", "PNODES"], "A path's nodes.", ofPath(arrayOf(NODE), nodesOf)),
  scalar(["EDGES", "PEDGES", "RELATIONSHIPS"], "A path's edges.", ofPath(arrayOf(EDGE), edgesOf)),
  scalar(["NODE_IDS", "PNODEIDS"], "The `_id` of each of a path's nodes.", idsOfPath(nodesOf)),
  scalar("EDGE_IDS", "The `_id` of each of a path's edges.", idsOfPath(edgesOf)),
  scalar("IDS", "The `_id` of each of a path's nodes and edges, in turn.", idsOfPath(pathElements)),
  scalar("ELEMENTS", "A path's nodes and edges, in turn.", ofPath(arrayOf(ANY), pathElements)),
  scalar(
    "IS_TRAIL",
    "Whether no edge repeats.",
    ofPath(BOOL, ({ edges }) => isDistinct(edges)),
  ),
  scalar(
    "IS_ACYCLIC",
    "Whether no node repeats.",
    ofPath(BOOL, ({ nodes }) => isDistinct(nodes)),
  ),
  scalar(
    "IS_SIMPLE",
    "Whether no node repeats, except that the last may be the first.",
    ofPath(BOOL, ({ nodes }) => isDistinct(nodes.slice(1)) && isDistinct(nodes.slice(0, -1))),
  ),
  ...LIST_SYNTAX,
  ...DYNAMIC_SYNTAX,
];
