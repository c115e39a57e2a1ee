import { type Type, typeName } from "../../values/type.ts";
import { ARRAY_OF_T, asParameter, type Parameter, type Repetition, type Signature, T } from "../declare.ts";

/** The functions that a query writes as syntax. */
const SYNTAX_NAMES: ReadonlyMap<string, string> = new Map([
  ["$negate", "Unary -"],
  ["$plus", "Unary +"],
  ["$subscript", "The subscript []"],
  ["$cast_format", "CAST with FORMAT"],
]);

export function displayName(name: string): string {
  if (name.startsWith("$"))
    return (
      SYNTAX_NAMES.get(name) ??
      name
        .slice(1)
        .toUpperCase()
        .replace(/(?<!^SAFE)_/g, " ")
    );
  return /^\w/.test(name) ? name : `The operator ${name}`;
}

export function typeText(type: Type): string {
  if (type === T) return "T";
  return type === ARRAY_OF_T ? "ARRAY<T>" : typeName(type);
}

export function parametersText({ parameters }: Signature): string {
  return parameters.map(parameterText).join(", ");
}

function parameterText(parameter: Parameter | Repetition): string {
  if ("group" in parameter) return `${parameter.group.map((item) => parameterText(asParameter(item))).join(", ")}, …`;
  const text = (parameter.name === undefined ? "" : `${parameter.name} => `) + acceptedText(parameter);
  return parameter.isOptional ? `[${text}]` : text;
}

function acceptedText({ type, parts, kinds, lambda }: Parameter): string {
  if (parts !== undefined) return parts.length <= 4 ? parts.join("/") : "part";
  return lambda ? `… -> ${typeText(type)}` : (kinds?.join("/") ?? typeText(type));
}
