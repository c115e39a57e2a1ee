import { invalidQuery, unsupported } from "../common/errors.ts";
import { didYouMean } from "../common/suggest.ts";
import type { Expression, Name, ProcedureCallSyntax } from "../language/ast.ts";
import type { Expr } from "../plan/expression.ts";
import type { LogicalPlan } from "../plan/plan.ts";
import { findProcedure, isUnsupportedProcedure, PROCEDURES } from "../procedures/index.ts";
import type { Procedure } from "../procedures/procedure.ts";
import type { ElementKind } from "../values/value.ts";
import { coerce, constant } from "./coercion.ts";
import type { BindContext } from "./context.ts";
import { bindLabelExpression } from "./gql/schema.ts";
import type { Scope } from "./scope.ts";
import type { Table } from "./table.ts";

/** The procedure's rows for each row of `input`, with a column for each of its own. */
export function bindProcedureCall(
  context: BindContext,
  call: ProcedureCallSyntax,
  procedure: Procedure,
  input: LogicalPlan,
  scope: Scope,
): Table {
  const given = argumentsByParameter(call, procedure);
  const args = procedure.parameters.map(({ name, type, fallback, labelsOf }): Expr => {
    const syntax = given.get(name);
    if (syntax !== undefined) {
      if (labelsOf !== undefined) warnOfUnknownLabels(context, syntax, labelsOf);
      return coerce(
        context,
        context.bind.expression(context, syntax, scope),
        type,
        `The argument ${name}`,
        syntax.place,
      );
    }
    if (fallback === undefined) throw invalidQuery(`${procedure.name} needs the argument ${name}`, call.name.place);
    return constant(fallback, type);
  });
  const columns = procedure.columns.map(({ name, type }) => ({ name, value: context.newColumn(name, type) }));
  const slots = columns.map(({ value }) => value.slot);
  return { plan: { kind: "procedureCall", input, procedure, args, slots, place: call.name.place }, columns };
}

export function procedureNamed(name: Name): Procedure {
  const { text, place } = name;
  const procedure = findProcedure(text);
  if (procedure !== undefined) return procedure;
  const hint = nearestProcedure(name) ?? "SHOW PROCEDURES lists those that exist.";
  if (isUnsupportedProcedure(text)) throw unsupported(`The procedure ${text}`, place, hint);
  throw invalidQuery(`Unknown procedure ${text}`, place, hint);
}

export function nearestProcedure({ text }: Name): string | undefined {
  return didYouMean(
    text,
    PROCEDURES.map(({ name }) => name),
  );
}

/** Arguments go by position until one is named. */
function argumentsByParameter({ args }: ProcedureCallSyntax, procedure: Procedure): Map<string, Expression> {
  const names = procedure.parameters.map(({ name }) => name);
  const given = new Map<string, Expression>();
  for (const [position, { name: written, value }] of args.entries()) {
    const place = written?.place ?? value.place;
    if (written === null && procedure.needsNamedArguments) {
      throw invalidQuery(`The arguments of ${procedure.name} need names`, place, "Write each as name => value.");
    }
    if (written === null && position > 0 && args[position - 1].name !== null) {
      throw invalidQuery("An argument with no name cannot follow one with a name", place);
    }
    const name = written?.text.toLowerCase() ?? names.at(position);
    if (name === undefined) throw invalidQuery(`Too many arguments: ${procedure.name} takes ${names.length}`, place);
    if (procedure.unsupportedParameters?.includes(name)) throw unsupported(`The argument ${name}`, place);
    if (!names.includes(name))
      throw invalidQuery(`${procedure.name} has no argument ${name}`, place, didYouMean(name, names));
    if (given.has(name)) throw invalidQuery(`The argument ${name} is given twice`, place);
    given.set(name, value);
  }
  return given;
}

/** Only labels that the query spells out are known this early. */
function warnOfUnknownLabels(context: BindContext, list: Expression, kind: ElementKind): void {
  for (const item of list.kind === "array" ? list.items : []) {
    if (item.kind !== "literal" || typeof item.value !== "string") continue;
    bindLabelExpression(context, { kind: "label", name: item.value, place: item.place }, kind);
  }
}
