import type { RE2JS } from "re2js";
import { countCompileSteps } from "../../common/compile-meter.ts";
import { invalidQuery, isRuntimeError, unsupported } from "../../common/errors.ts";
import { fromLatin1, toLatin1 } from "../../values/bytes.ts";
import { caster } from "../../values/cast.ts";
import { hasScalarConversion } from "../../values/conversions.ts";
import { BYTES, type SimpleKind, STRING, type StructField, structOf, type Type } from "../../values/type.ts";
import { StructValue, type Value } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { type FunctionDeclaration, type Overload, overload, scalar } from "../declare.ts";
import { chargeSearch, compileRegexp, compilingSteps, regexp } from "./regexp.ts";

const TYPE_SUFFIX = /^(.*)__([A-Za-z]\w*)$/;
const LACKING_TYPE = /^(U?INT32|UINT64|FLOAT32|BIGNUMERIC|BIGDECIMAL|UUID)$/;
const TYPE_ALIASES: ReadonlyMap<string, SimpleKind> = new Map([
  ...["INT", "INTEGER", "BIGINT", "SMALLINT", "TINYINT", "BYTEINT"].map((name) => [name, "INT64"] as const),
  ["BOOLEAN", "BOOL"],
  ["DECIMAL", "NUMERIC"],
  ["DOUBLE", "FLOAT64"],
  ["FLOAT", "FLOAT64"],
]);

const textOf = (value: string | Uint8Array): string => (typeof value === "string" ? value : toLatin1(value));

/** A field for each group. A name such as `age__INT64` asks for a cast. */
function fieldsOf(program: RE2JS, source: Type): StructField[] {
  const names = new Map(Object.entries(program.namedGroups()).map(([name, group]) => [group, name]));
  return Array.from({ length: program.groupCount() }, (_, i) => {
    const written = names.get(i + 1) ?? "";
    const [, name = written, suffix = source.kind] = TYPE_SUFFIX.exec(written) ?? [];
    const spelling = suffix.toUpperCase();
    if (LACKING_TYPE.test(spelling)) throw unsupported(`The type ${spelling}`);
    const kind = TYPE_ALIASES.get(spelling) ?? (spelling as SimpleKind);
    if (kind !== source.kind && !hasScalarConversion(source.kind, kind)) {
      throw invalidQuery(`The group ${written} asks for a cast from ${source.kind} to ${suffix}, which there is not`);
    }
    return { name, type: { kind } };
  });
}

function resultType(pattern: Value | undefined, source: Type): Type {
  if (pattern === undefined || pattern === null) throw invalidQuery("REGEXP_EXTRACT_GROUPS needs a literal pattern");
  try {
    const text = textOf(pattern as string | Uint8Array);
    const program = compileRegexp(text);
    countCompileSteps(compilingSteps(text, program));
    const fields = fieldsOf(program, source);
    const names = fields.map(({ name }) => name.toLowerCase()).filter((name) => name !== "");
    if (fields.length === 0) throw invalidQuery("The pattern of REGEXP_EXTRACT_GROUPS needs a capturing group");
    if (new Set(names).size < names.length || names.some((name) => /^\d/.test(name))) {
      throw invalidQuery("The names of groups must differ, and cannot start with a digit");
    }
    return structOf(fields);
  } catch (error) {
    throw isRuntimeError(error) ? invalidQuery(error.message) : error;
  }
}

function extraction(source: Type): Overload {
  const extract = (context: CallContext, value: string | Uint8Array, pattern: string | Uint8Array): Value => {
    const program = regexp(context, textOf(pattern));
    chargeSearch(context.budget, program, value.length);
    const matcher = program.matcher(textOf(value));
    if (!matcher.find()) return null;
    const fields = fieldsOf(program, source);
    context.budget.step(10 * fields.length);
    const values = fields.map(({ type }, i) => {
      const text = matcher.group(i + 1);
      return caster(source, type, "cast", context)(source === BYTES && text !== null ? fromLatin1(text) : text);
    });
    return new StructValue(
      fields.map(({ name }) => name),
      values,
    );
  };
  return overload([source, source], (_, [, pattern]) => resultType(pattern, source), extract);
}

export const REGEXP_EXTRACT_GROUPS: FunctionDeclaration = scalar(
  "REGEXP_EXTRACT_GROUPS",
  "A struct of the first match's groups. A group named as `age__INT64` is cast.",
  [extraction(STRING), extraction(BYTES)],
);
