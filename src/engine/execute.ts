import { ReadAheadCursor } from "../executor/read-ahead.ts";
import { RelationReader } from "../executor/relation-reader.ts";
import { Reservation } from "../executor/reservation.ts";
import { QueryRun, type RunOptions } from "../executor/run.ts";
import type { PlannedQuery } from "../plan/statement.ts";
import type { Value } from "../values/value.ts";
import type { QueryResult } from "./query.ts";

export function execute({ relation, columns, warnings }: PlannedQuery, options: RunOptions): QueryResult {
  const run = new QueryRun(options);
  const cursor = run.cursor(relation.plan);
  const onlyReads = options.graph !== null && !options.writes;
  const reader = new RelationReader(
    relation,
    run,
    onlyReads ? new ReadAheadCursor(cursor, relation.columns, run) : cursor,
  );
  reader.open();
  if (!options.writes) return { columns, warnings, nextRow: untilEnd(reader) };

  // Constraints are checked, and errors raised, before the caller sees a row.
  const reservation = new Reservation(run.budget);
  const rows: Value[][] = [];
  for (let row = reader.next(); row !== null; row = reader.next()) {
    if (columns.length === 0) continue;
    reservation.addRow(row);
    rows.push(row);
  }
  run.writer().endStatement();
  return resultOf(columns, warnings, rows);
}

export function resultOf(columns: QueryResult["columns"], warnings: readonly string[], rows: Value[][]): QueryResult {
  let position = 0;
  return { columns, warnings, nextRow: () => rows[position++] ?? null };
}

function untilEnd(reader: RelationReader): () => Value[] | null {
  let ended = false;
  return () => {
    const row = ended ? null : reader.next();
    ended = row === null;
    return row;
  };
}
