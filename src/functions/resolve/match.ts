import { DIALECT_RULES, type Dialect } from "../../common/dialect.ts";
import { canCoerce, supertype, type TypedItem } from "../../values/coercion.ts";
import { ANY, arrayOf, INT64, type Type } from "../../values/type.ts";
import { isGroupable, isOrderable } from "../../values/type-rules.ts";
import type { ArgumentInfo, ValueArgument } from "../callable.ts";
import { ARRAY_OF_T, asParameter, existsIn, type Parameter, type Signature, T } from "../declare.ts";

/** Converting one expression is worse than converting any number of literals. */
const EXPRESSION_COST = 1000;

/** How a call's arguments fill a signature's parameters. */
export interface Match<Form extends Signature> {
  readonly form: Form;
  /** With repetitions written out. */
  readonly parameters: readonly Parameter[];
  /** For each parameter, the position of its argument, or -1. */
  readonly sources: readonly number[];
  /** For each parameter, the type that its argument will have. */
  readonly types: readonly Type[];
  readonly generic: Type;
  /** How much must be converted. */
  readonly cost: number;
}

/** Null if the number, the names or the types of the arguments do not fit. Date parts and lambdas' bodies come later. */
export function matchSignature<Form extends Signature>(
  form: Form,
  args: readonly ArgumentInfo[],
  dialect: Dialect,
): Match<Form> | null {
  if (!existsIn(form, dialect)) return null;
  const names = args.map((arg) => arg.name?.toLowerCase());
  const positional = names.lastIndexOf(undefined) + 1;
  const parameters = writtenOut(form, positional);
  const sources = parameters.map(({ name }, i) =>
    i < positional && names[i] === undefined ? i : name === undefined ? -1 : names.indexOf(name),
  );
  if (sources.filter((source) => source >= 0).length !== args.length) return null;
  const given = sources.map((source): ArgumentInfo | undefined => args[source]);
  const generic = genericType(parameters, given, dialect);
  if (generic === null || (DIALECT_RULES[dialect].checksTypeProperties && !supports(generic, form.needs))) return null;
  const types = parameters.map((parameter, i) => settledType(parameter, given[i], generic));
  let cost = 0;
  for (const [i, parameter] of parameters.entries()) {
    const arg = given[i];
    if (!fits(arg, parameter, types[i], dialect)) return null;
    if (arg?.kind === "value" && !["ANY", "NULL", types[i].kind].includes(arg.type.kind) && types[i].kind !== "ANY") {
      cost += arg.origin === "literal" ? 1 : EXPRESSION_COST;
    }
  }
  return { form, parameters, sources, types, generic, cost };
}

function writtenOut({ parameters }: Signature, positional: number): Parameter[] {
  return parameters.flatMap((parameter, before) => {
    if (!("group" in parameter)) return [parameter];
    const times = Math.max(parameter.least, Math.floor((positional - before) / parameter.group.length));
    return Array.from({ length: times }, () => parameter.group.map(asParameter)).flat();
  });
}

function genericType(
  parameters: readonly Parameter[],
  given: readonly (ArgumentInfo | undefined)[],
  dialect: Dialect,
): Type | null {
  const items = given.flatMap((arg, i): TypedItem[] => {
    if (arg?.kind !== "value") return [];
    if (parameters[i].type === T) return [arg];
    return parameters[i].type === ARRAY_OF_T
      ? [{ origin: arg.origin, type: arg.type.kind === "ARRAY" ? arg.type.element : arg.type }]
      : [];
  });
  return supertype(items, dialect);
}

function supports(type: Type, need: Signature["needs"]): boolean {
  if (need === undefined) return true;
  return need === "order" ? isOrderable(type) : isGroupable(type);
}

export function substituted(type: Type, generic: Type): Type {
  if (type === T) return generic;
  return type === ARRAY_OF_T ? arrayOf(generic) : type;
}

function settledType({ type, kinds }: Parameter, arg: ArgumentInfo | undefined, generic: Type): Type {
  if (arg?.kind !== "value" || type !== ANY) return substituted(type, generic);
  return arg.type.kind === "NULL" && kinds?.includes("INT64") ? INT64 : arg.type;
}

function fits(arg: ArgumentInfo | undefined, parameter: Parameter, type: Type, dialect: Dialect): boolean {
  if (arg === undefined) return parameter.isOptional === true;
  if (arg.kind === "lambda" || parameter.lambda) return arg.kind === "lambda" && parameter.lambda !== undefined;
  if (parameter.parts !== undefined) return typeof arg.constant === "string";
  if (parameter.kinds !== undefined) return ["ANY", "NULL", ...parameter.kinds].includes(arg.type.kind);
  return canCoerce(arg.type, type, arg.origin, dialect);
}

/** The word that a date part's parameter was given and does not take, with the words that it does take. */
export function wrongPart(match: Match<Signature>, args: readonly ArgumentInfo[]): [string, readonly string[]] | null {
  for (const [i, { parts }] of match.parameters.entries()) {
    if (parts === undefined || match.sources[i] < 0) continue;
    const written = ((args[match.sources[i]] as ValueArgument).constant as string).toUpperCase();
    if (!parts.includes(written)) return [written, parts];
  }
  return null;
}
