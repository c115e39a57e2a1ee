export { Client, type ClientOptions, type ImportOptions, type QueryDefaults, type QueryOptions } from "./client.ts";
export { DurableGqlError, type ErrorCode } from "./errors.ts";
export type {
  Column,
  ConstraintInfo,
  Edge,
  ElementKind,
  GraphInfo,
  ImportResult,
  IndexInfo,
  LabelInfo,
  Node,
  Path,
  Quota,
  RecoveredGraph,
  RestoredGraph,
  Result,
  Row,
  Stats,
  TenantInfo,
  Token,
  TokenInfo,
} from "./replies.ts";
export { RowStream } from "./row-stream.ts";
export { gql, type Statement } from "./statement.ts";
export {
  date,
  datetime,
  enumValue,
  float64,
  interval,
  json,
  numeric,
  proto,
  TypedValue,
  time,
  timestamp,
} from "./values.ts";
