import { badRequest } from "../../common/errors.ts";
import type { ElementRecord, Property } from "../../values/element.ts";
import type { Value } from "../../values/value.ts";
import { type Options, shown } from "../options.ts";
import { type ColumnType, cellReader, MISSING, nameOfType, TEXT } from "./column-types.ts";
import { type IdColumn, type Identity, type NamedColumn, typesOption } from "./layout.ts";
import { misfitHint } from "./misfit-hint.ts";
import type { Cell, Dialect, PlacedCells } from "./rows.ts";

export interface Column {
  readonly position: number;
  readonly name: string;
  /** A delimiter at the end of each line makes a column with neither a name nor values, which is no property. */
  readonly isNamed: boolean;
  /** Null if no value has shown it. Such a column is read as text. */
  readonly type: ColumnType | null;
}

/** Every decision on how a file's rows become elements. It is plain data, so that the parts of a file can share one. */
export interface Reading {
  readonly dialect: Dialect;
  readonly identity: Identity;
  readonly columns: readonly Column[];
}

export interface ColumnReport {
  readonly name: string;
  /** From 1. */
  readonly position: number;
  readonly type: string;
}

export function reportOn(columns: readonly Column[]): ColumnReport[] {
  return columns.map(({ name, position, type }) => ({
    name,
    position: position + 1,
    type: type === null ? "NULL" : nameOfType(type),
  }));
}

/** What makes an element of a row. `options` are only for hints. */
export function elementReader({ identity, columns }: Reading, options: Options): (row: PlacedCells) => ElementRecord {
  const readers = columns.map((column) => valueReader(column, options));
  return ({ cells, line }) => {
    const properties: Property[] = [];
    // Only columns with no name can lie past a row's end.
    for (let index = 0; index < columns.length && columns[index].position < cells.length; index++) {
      const { position, name, isNamed } = columns[index];
      const cell = cells[position];
      if (cell !== null || isNamed) properties.push([name, cell === null ? null : readers[index](cell, line)]);
    }
    return elementOf(identity, cells, properties);
  };
}

/** An empty id or end comes out as "", which no element has. */
export function elementOf(identity: Identity, cells: readonly Cell[], properties: readonly Property[]): ElementRecord {
  const { source, target, labelColumns, labelDelimiter } = identity;
  const id = identity.id === null ? null : idIn(cells, identity.id);
  let { labels } = identity;
  for (const position of labelColumns)
    labels = labels.concat(cells[position]?.split(labelDelimiter).filter(Boolean) ?? []);
  if (source === null || target === null) return { kind: "node", id, labels, properties };
  return { kind: "edge", id, labels, source: idIn(cells, source), target: idIn(cells, target), properties };
}

function idIn(cells: readonly Cell[], { position, prefix }: IdColumn): string {
  return cells[position] ? prefix + cells[position] : "";
}

export function valueReader(
  column: NamedColumn & Pick<Column, "type">,
  options: Options,
): (text: string, line: number) => Value {
  const type = column.type ?? TEXT;
  const read = cellReader(type);
  return (text, line) => {
    const value = read(text);
    if (value !== undefined) return value;
    if (MISSING.test(text.trim())) return null;
    const reason = type.isDeclared ? "" : ", as the column's first rows are";
    const message = `Line ${line}: ${shown(text)} in the column ${column.name} is not ${nameOfType(type)}${reason}`;
    throw badRequest(
      message,
      { line },
      misfitHint(type, text.trim(), (wider) => typesOption(column, wider, options)),
    );
  };
}
