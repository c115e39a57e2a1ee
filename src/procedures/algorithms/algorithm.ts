import { arrayOf, BOOL, FLOAT64, INT64, NODE, STRING } from "../../values/type.ts";
import { float64, NodeRef, type Value } from "../../values/value.ts";
import type { Procedure, ProcedureColumn, ProcedureParameter } from "../procedure.ts";
import { Arguments } from "./arguments.ts";
import { Subgraph } from "./subgraph.ts";
import { Workspace } from "./workspace.ts";

/** Every algorithm takes these, which say what part of the graph it sees. */
export const SUBGRAPH_PARAMETERS: readonly ProcedureParameter[] = [
  { name: "node_labels", type: arrayOf(STRING), fallback: null, labelsOf: "node" },
  { name: "edge_labels", type: arrayOf(STRING), fallback: null, labelsOf: "edge" },
  { name: "edge_weight_property", type: STRING, fallback: null },
];

export const DIRECTED: ProcedureParameter = { name: "directed", type: BOOL, fallback: true };
export const MAX_ITERATIONS: ProcedureParameter = { name: "max_iterations", type: INT64, fallback: 10 };
export const CLUSTER: ProcedureColumn = { name: "cluster", type: INT64 };
/** One value under both of the names that Spanner has given it. */
export const CENTRALITY_COLUMNS: readonly ProcedureColumn[] = [
  { name: "score", type: FLOAT64 },
  { name: "centrality", type: FLOAT64 },
];

/** Spanner's arguments that choose the machines for a run. */
const MACHINE_PARAMETERS = ["machine_category", "zone", "max_idle_time"];

/** Adds what all algorithms share to the declaration of one. `run` gets the arguments of `SUBGRAPH_PARAMETERS` too. */
export function algorithm(own: Procedure): Procedure {
  return {
    ...own,
    parameters: [...SUBGRAPH_PARAMETERS, ...own.parameters],
    needsNamedArguments: true,
    unsupportedParameters: [...MACHINE_PARAMETERS, ...(own.unsupportedParameters ?? [])],
    estimateRows: (catalog) => catalog.count("node"),
  };
}

/** A number for each node of the subgraph, by its index. */
export type NodeValues = Int32Array | Float64Array;

interface NodeAlgorithm extends Omit<Procedure, "run"> {
  /** Gives the values of each of `columns`, which are INT64 or FLOAT64. */
  compute(graph: Subgraph, args: Arguments, space: Workspace): readonly NodeValues[];
}

/** An algorithm that yields one row for each node: `node`, and then its own columns. */
export function nodeAlgorithm({ compute, ...own }: NodeAlgorithm): Procedure {
  const procedure = algorithm({
    ...own,
    columns: [{ name: "node", type: NODE }, ...own.columns],
    run(values, graph, budget, site) {
      const { ids, results } = site.reuse(values, (memory) => {
        const args = new Arguments(procedure.parameters, values);
        const space = new Workspace(budget, memory);
        const subgraph = new Subgraph(graph, args, site.dialect, space);
        const results = compute(subgraph, args, space);
        space.freeAllBut([subgraph.ids, ...results]);
        return { ids: subgraph.ids, results };
      });
      return rowsOf(ids, results, own.columns);
    },
  });
  return procedure;
}

function* rowsOf(ids: Int32Array, results: readonly NodeValues[], columns: Procedure["columns"]): Generator<Value[]> {
  const isFloat = columns.map(({ type }) => type.kind === "FLOAT64");
  const row: Value[] = [];
  for (let node = 0; node < ids.length; node++) {
    row[0] = new NodeRef(ids[node]);
    for (let column = 0; column < results.length; column++) {
      const number = results[column][node];
      row[column + 1] = isFloat[column] ? float64(number) : number;
    }
    yield row;
  }
}
