import { invalidQuery, unsupported } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import type { TypeName } from "../../language/ast.ts";
import type { ProtoRegistry } from "../../values/protos/registry.ts";
import { ANY, arrayOf, type SimpleKind, structOf, type Type } from "../../values/type.ts";
import { VALUE_KINDS, VALUE_TYPES } from "../../values/types/index.ts";

const KINDS: ReadonlyMap<string, SimpleKind> = new Map([
  ["ANY", "ANY"],
  ["ANY VALUE", "ANY"],
  ...VALUE_KINDS.flatMap((kind) => VALUE_TYPES[kind].names.map((name) => [name, kind as SimpleKind] as const)),
]);

/** Real types of one family or the other that have no values here. */
const LACKING =
  /^(U?INT(EGER)?\d+|U(SMALL|BIG)?INT|UNSIGNED .*|FLOAT\d+|BIG(NUMERIC|DECIMAL)|GEOGRAPHY|RANGE|ENUM|PROTO|MAP|(ANY )?RECORD|UUID|TOKENLIST|POINT(3D)?|VECTOR|ZONED TIME|TIME WITH TIME ZONE)$/;

export function bindType(syntax: TypeName, protos: ProtoRegistry): Type {
  if (syntax.kind === "arrayType") return arrayOf(syntax.element === null ? ANY : bindType(syntax.element, protos));
  if (syntax.kind === "structType") {
    return structOf(syntax.fields.map((field) => ({ name: field.name, type: bindType(field.type, protos) })));
  }
  const { name, written, place } = syntax;
  const kind = KINDS.get(name);
  if (kind === undefined) {
    const registered = syntax.parameters.length === 0 ? protos.find(written) : undefined;
    if (registered !== undefined) return registered;
    if (LACKING.test(name)) throw unsupported(`The type ${name}`, place);
    const mayBeRegistered = name.includes(".") || protos.descriptors.length > 0;
    const hint = didYouMean(name, KINDS.keys()) ?? (mayBeRegistered ? protos.hintFor(written) : undefined);
    throw invalidQuery(`Unknown type ${written}`, place, hint);
  }
  if (syntax.parameters.length > 0) throw unsupported(`A length or precision on the type ${name}`, place);
  return { kind };
}
