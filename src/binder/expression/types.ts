import { invalidQuery, unsupported } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import type { TypeName } from "../../language/ast.ts";
import { ANY, arrayOf, type SimpleKind, structOf, type Type } from "../../values/type.ts";

/** Both families' names. Those that state no width are 64 bits wide. */
const SPELLINGS: readonly (readonly [SimpleKind, string])[] = [
  ["ANY", "ANY, ANY VALUE"],
  ["BOOL", "BOOL, BOOLEAN"],
  [
    "INT64",
    "INT64, INT, INTEGER, INTEGER64, BIGINT, SMALLINT, TINYINT, BYTEINT, SIGNED INTEGER, BIG INTEGER, SMALL INTEGER",
  ],
  ["FLOAT64", "FLOAT64, FLOAT, DOUBLE, DOUBLE PRECISION, REAL"],
  ["NUMERIC", "NUMERIC, DECIMAL, DEC"],
  ["STRING", "STRING, VARCHAR, CHAR, TEXT, ROUNDING_MODE"],
  ["BYTES", "BYTES, BINARY, VARBINARY, BLOB"],
  ["DATE", "DATE, LOCAL DATE"],
  ["TIME", "TIME, LOCAL TIME, TIME WITHOUT TIME ZONE"],
  ["DATETIME", "DATETIME, LOCAL DATETIME, LOCAL TIMESTAMP, TIMESTAMP WITHOUT TIME ZONE"],
  ["TIMESTAMP", "TIMESTAMP, ZONED DATETIME, TIMESTAMP WITH TIME ZONE"],
  ["INTERVAL", "INTERVAL, DURATION"],
  ["JSON", "JSON"],
  ["NODE", "NODE, VERTEX, ANY NODE"],
  ["EDGE", "EDGE, RELATIONSHIP, ANY EDGE"],
  ["PATH", "PATH"],
];

const KINDS: ReadonlyMap<string, SimpleKind> = new Map(
  SPELLINGS.flatMap(([kind, names]) => names.split(", ").map((name) => [name, kind] as const)),
);

/** Real types of one family or the other that have no values here. A dotted name is a protocol buffer or an enum. */
const LACKING =
  /^(U?INT(EGER)?\d+|U(SMALL|BIG)?INT|UNSIGNED .*|FLOAT\d+|BIG(NUMERIC|DECIMAL)|GEOGRAPHY|RANGE|ENUM|PROTO|MAP|(ANY )?RECORD|UUID|TOKENLIST|POINT(3D)?|VECTOR|ZONED TIME|TIME WITH TIME ZONE|.*\..*)$/;

export function bindType(syntax: TypeName): Type {
  if (syntax.kind === "arrayType") return arrayOf(syntax.element === null ? ANY : bindType(syntax.element));
  if (syntax.kind === "structType") {
    return structOf(syntax.fields.map((field) => ({ name: field.name, type: bindType(field.type) })));
  }
  const { name, place } = syntax;
  const kind = KINDS.get(name);
  if (kind === undefined) {
    if (LACKING.test(name)) throw unsupported(`The type ${name}`, place);
    throw invalidQuery(`Unknown type ${name}`, place, didYouMean(name, KINDS.keys()));
  }
  if (syntax.parameters.length > 0) throw unsupported(`A length or precision on the type ${name}`, place);
  return { kind };
}
