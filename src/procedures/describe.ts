import { formatFloat64, isFloat64, toNumber } from "../values/numbers.ts";
import { typeName } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import type { Procedure, ProcedureParameter } from "./procedure.ts";

/** As in `db.labels() YIELD label STRING`. */
export function describeSignature(procedure: Procedure): string {
  const call = `${procedure.name}(${describeParameters(procedure)})`;
  return procedure.columns.length === 0 ? call : `${call} YIELD ${describeColumns(procedure).join(", ")}`;
}

/** As in `source_nodes => ARRAY<NODE>, [directed => BOOL = TRUE]`. */
export function describeParameters({ parameters }: Procedure): string {
  return parameters.map(describeParameter).join(", ");
}

/** As in `node NODE`. */
export function describeColumns({ columns }: Procedure): string[] {
  return columns.map(({ name, type }) => `${name} ${typeName(type)}`);
}

function describeParameter({ name, type, fallback }: ProcedureParameter): string {
  const text = `${name} => ${typeName(type)}`;
  if (fallback === undefined) return text;
  return fallback === null ? `[${text}]` : `[${text} = ${describeDefault(fallback)}]`;
}

function describeDefault(value: Value): string {
  if (typeof value === "string") return `'${value}'`;
  return isFloat64(value) ? formatFloat64(toNumber(value)) : String(value).toUpperCase();
}
