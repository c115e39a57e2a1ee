import { spelling, type Token } from "./token.ts";

/** Recognised anywhere in the spelling of the query. */
const ANYWHERE: readonly [RegExp, string][] = [
  [/\| >|^FROM /, "Pipe syntax"],
  [/\bMATCH_RECOGNIZE \(/, "MATCH_RECOGNIZE"],
  [/\bFOR SYSTEM_TIME\b/, "FOR SYSTEM_TIME AS OF"],
  [/\bRANGE < \w+ >/, "The type RANGE"],
  [/^CREATE (?:OR REPLACE )?(?:PROPERTY )?GRAPH .*(?:[{(]|\bLIKE\b|\bCOPY OF\b|\bTYPED\b)/, "A graph type"],
  [/^(?:UPSERT|INSERT OVERWRITE)\b/, "UPSERT or INSERT OVERWRITE (use MERGE instead)"],
  [/} IN (?:\S+ )?(?:CONCURRENT )?TRANSACTIONS\b/, "CALL … IN TRANSACTIONS (send several requests instead)"],
  [/^CREATE (?:POINT|LOOKUP) INDEX\b/, "This kind of index"],
  [/^CREATE (?:UNIQUE )?(?:INDEX|CONSTRAINT) .* OPTIONS \{/, "OPTIONS of an ordinary index or a constraint"],
  [/^EXPORT DATA\b/, "EXPORT DATA (use RETURN or SET after the CALL instead)"],
  [/\bCALL PER \(/, "CALL PER"],
  [/^DECLARE\b/, "A script"],
  [/\bLOAD CSV (?:WITH HEADERS|FROM)\b|^LOAD CSV\b/, "LOAD CSV (use the import route instead)"],
  [/^AT (?:\/|\w+_SCHEMA)|\bUSE \//, "A schema"],
  [/^SHOW (?!(?:\w+ ){0,3}(?:INDEX|CONSTRAINT)|PROCEDURES)(?:\w+ ){0,2}\w+S\b/, "This SHOW statement"],
  [/^CREATE OR REPLACE\b/, "CREATE OR REPLACE"],
  [
    /^(?:CREATE|DROP) (?:TEMP(?:ORARY)? )?(?:TABLE|VIEW|FUNCTION|SCHEMA|SEQUENCE|(?:PROPERTY )?GRAPH TYPE)\b|^ALTER\b/,
    "This schema statement",
  ],
  [/^(?:INSERT INTO|DELETE FROM|MERGE INTO|UPDATE \w+ SET|TRUNCATE)\b/, "SQL that writes"],
  [
    /^(?:SESSION|START TRANSACTION|BEGIN|COMMIT|ROLLBACK)\b/,
    "A session or transaction statement (send a batch instead)",
  ],
];

/** Recognised in the few tokens around the one that no rule fits, which a `»` precedes. */
const AT_FAULT: readonly [RegExp, string][] = [
  [/[-~] » \//, "A simplified path pattern"],
  [/(?:^» VALUE|LET VALUE ») \w+/, "A definition with VALUE (use LET name = … instead)"],
  [/(?:DURATION \(|\)) » (?:YEAR TO MONTH|DAY TO SECOND)/, "A duration qualifier"],
  [/(?:AS|TYPED|: :) \w+ » (?:LIST|ARRAY)\b/, "A list type written after its items' type (use LIST<…> instead)"],
  [/(?:SET|,) \w+ \. \w+ » [.[]/, "SET of a part of a property (set the whole value instead)"],
  [/STRING (?:\( \S+ \) )?» COLLATE/, "A collation on a type"],
  [/» KHOP|KHOP » \(/, "KHOP (use a quantifier and DISTINCT instead)"],
  [/» USE \w+ (?:MATCH|OPTIONAL|RETURN|INSERT)/, "USE between two statements"],
  [/(?:[=<>(,]|SELECT|LIMIT) » \?/, "A positional parameter (use $name instead)"],
];

const TOKENS_AROUND = 4;

/** If a query failed to parse at `index` because it uses real GQL or SQL that is not built: that feature's name. */
export function unsupportedFeature(tokens: readonly Token[], index: number): string | undefined {
  const words = tokens.map(spelling);
  const whole = words.join(" ");
  const around = [
    ...words.slice(Math.max(0, index - TOKENS_AROUND), index),
    "»",
    ...words.slice(index, index + TOKENS_AROUND),
  ].join(" ");
  const feature =
    ANYWHERE.find(([pattern]) => pattern.test(whole)) ?? AT_FAULT.find(([pattern]) => pattern.test(around));
  return feature?.[1];
}
