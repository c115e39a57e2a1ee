import { adviceToUse, DIALECT_RULES, type Dialect } from "../../common/dialect.ts";
import { type GqlError, invalidQuery, withFurtherHint } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import { canCoerce } from "../../values/coercion.ts";
import { excerpt } from "../../values/strings.ts";
import { type Type, typeName } from "../../values/type.ts";
import type { ArgumentInfo } from "../callable.ts";
import { existsIn, type Parameter, type Signature } from "../declare.ts";
import { displayName, parametersText } from "./describe.ts";
import { type Match, matchSignature, substituted, wrongPart } from "./match.ts";

const MOST_SIGNATURES_SHOWN = 8;

/** The overloads that take these arguments, the best first. Fails if there is none. */
export function candidates<Form extends Signature>(
  name: string,
  forms: readonly Form[],
  args: readonly ArgumentInfo[],
  dialect: Dialect,
): Match<Form>[] {
  const typed = forms.flatMap((form) => matchSignature(form, args, dialect) ?? []).sort((a, b) => a.cost - b.cost);
  if (typed.length === 0) throw noOverload(name, forms, args, dialect);
  // A DATE is not turned into a DATETIME just so that it can take an HOUR.
  const best = typed.filter(({ cost }) => cost === typed[0].cost);
  const strict = !args.some((arg) => arg.kind === "value" && (arg.type.kind === "ANY" || arg.type.kind === "NULL"));
  if ((strict ? best : typed).every((match) => wrongPart(match, args) !== null)) throw noSuchPart(name, best, args);
  return typed.filter((match) => wrongPart(match, args) === null);
}

function noOverload(
  name: string,
  forms: readonly Signature[],
  args: readonly ArgumentInfo[],
  dialect: Dialect,
): GqlError {
  const given = args.map((arg) =>
    arg.kind === "lambda" ? "lambda" : `${arg.name ? `${arg.name} => ` : ""}${typeName(arg.type)}`,
  );
  const offered = forms.filter((form) => existsIn(form, dialect)).map((form) => `(${parametersText(form)})`);
  const shown =
    offered.slice(0, MOST_SIGNATURES_SHOWN).join(", ") + (offered.length > MOST_SIGNATURES_SHOWN ? ", …" : ".");
  const hint = offered.length === 0 ? "It belongs to another dialect." : `It takes ${shown}`;
  const error = invalidQuery(`${displayName(name)} does not take (${given.join(", ")})`, undefined, hint);
  const { fallback } = DIALECT_RULES[dialect];
  const fitsFallback = fallback !== null && forms.some((form) => matchSignature(form, args, fallback) !== null);
  return fitsFallback ? withFurtherHint(error, adviceToUse(fallback)) : error;
}

function noSuchPart(name: string, matches: readonly Match<Signature>[], args: readonly ArgumentInfo[]): GqlError {
  const faults = matches.map((match) => wrongPart(match, args) as [string, readonly string[]]);
  const [[written]] = faults;
  const allowed = [...new Set(faults.flatMap(([, parts]) => parts))].filter((part) => !part.includes("("));
  const hint = [didYouMean(written, allowed), `With these arguments it takes ${allowed.join(", ")}.`].join(" ").trim();
  return invalidQuery(`${displayName(name)} does not take ${excerpt(written)} here`, undefined, hint);
}

export interface Typing {
  readonly type: Type;
  /** In the order of the parameters, with each lambda's body bound. */
  readonly types: readonly Type[];
  /** In the order written. */
  readonly argumentTypes: readonly Type[];
}

/** Binds the call's lambdas, and so may be called only once for a call that has any. */
export function typing(name: string, match: Match<Signature>, args: readonly ArgumentInfo[], dialect: Dialect): Typing {
  const argumentTypes: Type[] = [];
  const types = match.types.map((wanted, i) => {
    const arg = args[match.sources[i]];
    if (arg === undefined) return wanted;
    argumentTypes[match.sources[i]] = wanted;
    if (arg.kind === "value") return wanted;
    const { least, parameterTypes } = match.parameters[i].lambda as NonNullable<Parameter["lambda"]>;
    const offered = parameterTypes(match.types, match.generic);
    if (arg.parameterCount < least || arg.parameterCount > offered.length) {
      throw invalidQuery(
        `The lambda of ${name} must have ${[...new Set([least, offered.length])].join(" or ")} parameters`,
      );
    }
    const body = arg.bind(offered.slice(0, arg.parameterCount));
    if (canCoerce(body, wanted, "expression", dialect)) return body;
    throw invalidQuery(`The lambda of ${name} must give ${typeName(wanted)}, not ${typeName(body)}`);
  });
  const written = match.sources.map((source): ArgumentInfo | undefined => args[source]);
  const { returns } = match.form;
  // Reading a literal ties the plan to its value, so a rule that takes only the types is given none.
  const takesConstants = typeof returns === "function" && returns.length > 1;
  const constants = takesConstants ? written.map((arg) => (arg?.kind === "value" ? arg.constant : undefined)) : [];
  return {
    type: typeof returns === "function" ? returns(types, constants, written) : substituted(returns, match.generic),
    types,
    argumentTypes,
  };
}
