import { invalidQuery } from "../common/errors.ts";
import { didYouMean } from "../common/suggest.ts";
import type { Expression, Name, ProcedureCallSyntax } from "../language/ast.ts";
import type { Expr } from "../plan/expression.ts";
import type { LogicalPlan } from "../plan/plan.ts";
import { PROCEDURES } from "../procedures/index.ts";
import type { Procedure } from "../procedures/procedure.ts";
import { coerce, constant } from "./coercion.ts";
import type { BindContext } from "./context.ts";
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
  const args = procedure.parameters.map(({ name, type, fallback }): Expr => {
    const syntax = given.get(name);
    if (syntax !== undefined) {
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
    if (written === null && position > 0 && args[position - 1].name !== null) {
      throw invalidQuery("An argument with no name cannot follow one with a name", place);
    }
    const name = written?.text.toLowerCase() ?? names.at(position);
    if (name === undefined) throw invalidQuery(`Too many arguments: ${procedure.name} takes ${names.length}`, place);
    if (!names.includes(name))
      throw invalidQuery(`${procedure.name} has no argument ${name}`, place, didYouMean(name, names));
    if (given.has(name)) throw invalidQuery(`The argument ${name} is given twice`, place);
    given.set(name, value);
  }
  return given;
}
