import { type Place, unsupported } from "../../common/errors.ts";
import type {
  Aliased,
  Argument,
  BinarySymbol,
  Call,
  ComparisonSymbol,
  Definition,
  Expression,
  Name,
  SubqueryExpression,
  TypeName,
  ValueSource,
  WindowSpecification,
} from "../ast.ts";
import { syntaxError } from "../literals.ts";
import type { Token } from "../token.ts";

/** A predicate that waits for its left side. */
type Predicate = (operand: Expression) => Expression;
type CallBody = Omit<Call, "kind" | "name" | "safe" | "over">;

/** The expressions that stood in parentheses of their own: `x IN (y)` is a list of one, and `x IN y` is not. */
const inParentheses = new WeakSet<Expression>();

const LITERAL_TYPES = /^(?:DATE|TIME|DATETIME|TIMESTAMP|(?:BIG)?(?:NUMERIC|DECIMAL)|JSON|DURATION|.* .*)$/;
const TRIM_FUNCTIONS = { LEADING: "LTRIM", TRAILING: "RTRIM", BOTH: "TRIM" };
const NO_MODIFIERS = { star: false, distinct: false, nulls: null, where: null, having: null, orderBy: [], limit: null };

export function name([token]: [Token]): Name {
  return { text: token.value, place: token.place };
}

export function reference([{ text, place }]: [Name]): Expression {
  return { kind: "name", name: text, place };
}

export function literal([token]: [Token], place: Place): Expression {
  const value = token.kind === "bytes" ? Uint8Array.from(token.value, (byte) => byte.charCodeAt(0)) : token.value;
  return { kind: "literal", value, place };
}

export function integer([token]: [Token], place: Place): Expression {
  // Reading a very long number takes quadratic time, and none that long is in range.
  if (token.value.length > 80) throw syntaxError("This integer is out of range", place);
  return { kind: "integer", value: BigInt(token.value), place };
}

export function parameter([token]: [Token], place: Place): Expression {
  return { kind: "parameter", name: token.value, place };
}

export function typedLiteral([type, text]: [Token, Token], place: Place): Expression {
  const typeName = type.value.toUpperCase();
  if (typeName === "X" && type.end === text.start && /^(?:[\da-f]{2}\s*)*$/i.test(text.value)) {
    const pairs = text.value.match(/\S\S/g) ?? [];
    return { kind: "literal", value: Uint8Array.from(pairs, (pair) => Number.parseInt(pair, 16)), place };
  }
  if (!LITERAL_TYPES.test(typeName)) throw syntaxError(`Unexpected string after ${type.value}`, text.place);
  return { kind: "typedLiteral", type: namedType(typeName, [], place), text: text.value, place };
}

export function interval(
  [, value, part, to]: [Token, Expression, Token, [Token, Token] | null],
  place: Place,
): Expression {
  return {
    kind: "interval",
    value,
    part: part.value.toUpperCase(),
    toPart: to?.[1].value.toUpperCase() ?? null,
    place,
  };
}

export function namedType(written: string, parameters: number[], place: Place): TypeName {
  const upper = written.toUpperCase();
  return upper === "LIST"
    ? { kind: "arrayType", element: null, place }
    : { kind: "namedType", name: upper, parameters, place };
}

export function containerType([[container], , element]: [[Token], Token, TypeName], place: Place): TypeName {
  const upper = container.value.toUpperCase();
  if (upper !== "ARRAY" && upper !== "LIST") throw unsupported(`The type ${upper}<…>`, place);
  return { kind: "arrayType", element, place };
}

export function definition([defined, , value]: [Name, Token, Expression]): Definition {
  return { name: defined, value };
}

export function aliased([value, alias]: [Expression, Name | null]): Aliased {
  return { value, alias };
}

export function dot([operand, , field]: [Expression, Token, Name], place: Place): Expression {
  return { kind: "dot", operand, name: field, place };
}

export function subscript([operand, , index]: [Expression, Token, Expression], place: Place): Expression {
  return { kind: "subscript", operand, index, place };
}

export function parenthesized([, items]: [unknown, Expression[]], place: Place): Expression {
  const fields = items.map((value) => ({ value, alias: null }));
  const expression: Expression =
    items.length === 1 ? items[0] : { kind: "struct", type: null, tuple: true, fields, place };
  // In `x IN ((1, 2))` the tuple is the list's one item.
  if (items.length === 1 && expression.kind === "struct") {
    const copy = { ...expression };
    inParentheses.add(copy);
    return copy;
  }
  if (items.length === 1) inParentheses.add(expression);
  return expression;
}

export function valueSource([right]: [Expression]): ValueSource {
  if (inParentheses.has(right)) {
    const isQuery = right.kind === "subquery" && right.mode === "scalar" && right.query.kind === "sqlQuery";
    return isQuery ? { kind: "query", query: right.query } : { kind: "values", items: [right] };
  }
  if (right.kind === "struct" && right.tuple)
    return { kind: "values", items: right.fields.map((field) => field.value) };
  return { kind: "array", array: right, unnest: false };
}

export function binary([left, operator, right]: [Expression, Token, Expression]): Expression {
  return { kind: "binary", operator: operator.text as BinarySymbol, left, right, place: operator.place };
}

export function signed([signs, operand]: [Token[], Expression]): Expression {
  return signs.reduceRight((inner: Expression, { text, place }): Expression => {
    const isLiteral = inner === operand && inner.kind === "integer" && !inParentheses.has(inner);
    if (text === "-" && isLiteral) return { kind: "integer", value: -inner.value, place };
    return { kind: "unary", operator: text as "-" | "+" | "~", operand: inner, place };
  }, operand);
}

export function negations([nots, operand]: [Token[], Expression]): Expression {
  return nots.reduceRight(
    (inner: Expression, { place }): Expression => ({ kind: "not", operand: inner, place }),
    operand,
  );
}

export function connective(
  kind: "and" | "or",
): (values: [Expression, [Token, Expression][]], place: Place) => Expression {
  return ([first, rest], place) => ({ kind, operands: [first, ...rest.map(([, operand]) => operand)], place });
}

/** `rest` is the predicate's node without its left side. */
export function predicate(not: Token | null, rest: { readonly place: Place }): Predicate {
  return (operand) => {
    const test = { ...rest, ["right" in rest ? "left" : "operand"]: operand } as Expression;
    return not === null ? test : { kind: "not", operand: test, place: rest.place };
  };
}

export function applyPredicate([operand, apply]: [Expression, Predicate]): Expression {
  return apply(operand);
}

export function comparison([[symbol], right]: [[Token], Expression], place: Place): Predicate {
  const operator = symbol.text === "!=" ? "<>" : (symbol.text as ComparisonSymbol);
  return (left) => ({ kind: "comparison", operator, left, right, place });
}

export function quantifiedLike(
  [not, , [word], source]: [Token | null, Token, [Token], ValueSource],
  place: Place,
): Predicate {
  const quantifier = word.text === "ALL" ? "all" : "any";
  return (operand) => ({ kind: "quantifiedLike", quantifier, negated: not !== null, operand, source, place });
}

export function simpleBranch(
  [, tests, , result]: [Token, Predicate[], Token, Expression],
  place: Place,
): { when: Expression; result: Expression } {
  const operands = tests.map((test) => test({ kind: "caseOperand", place }));
  return { when: operands.length === 1 ? operands[0] : { kind: "or", operands, place }, result };
}

export function subquery(
  mode: SubqueryExpression["mode"],
  position: number,
): (values: SubqueryExpression["query"][], place: Place) => Expression {
  return (values, place) => ({ kind: "subquery", mode, query: values[position], place });
}

export function namedSubquery([word, , query]: [Token, Token, SubqueryExpression["query"]], place: Place): Expression {
  switch (word.value.toUpperCase()) {
    case "VALUE":
      return { kind: "subquery", mode: "scalar", query, place };
    case "COUNT":
      return { kind: "subquery", mode: "count", query, place };
    case "NONE":
      return { kind: "not", operand: { kind: "subquery", mode: "exists", query, place }, place };
    default:
      throw syntaxError(`Unexpected ${word.value}. Expected EXISTS, VALUE, ARRAY or COUNT before a subquery`, place);
  }
}

export function plainCall(called: string, values: readonly Expression[], place: Place): Expression {
  const args = values.map((value) => ({ name: null, value }));
  return { kind: "call", name: called, safe: false, args, ...NO_MODIFIERS, over: null, place };
}

export function callBody([quantifier, args, nulls, where, having, orderBy, limit]: [
  string | null,
  "*" | Argument[] | null,
  Call["nulls"],
  Call["where"],
  Call["having"],
  Call["orderBy"] | null,
  Call["limit"],
]): CallBody {
  const distinct = quantifier === "DISTINCT";
  return {
    args: Array.isArray(args) ? args : [],
    star: args === "*",
    distinct,
    nulls,
    where,
    having,
    orderBy: orderBy ?? [],
    limit,
  };
}

export function emptyCallBody(): CallBody {
  return callBody([null, null, null, null, null, null, null]);
}

export function call(
  [path, , body, , over]: [string[], Token, CallBody, Token, [Token, WindowSpecification] | null],
  place: Place,
): Expression {
  const safe = path.length > 1 && path[0] === "SAFE";
  return { kind: "call", name: path.slice(Number(safe)).join("."), safe, ...body, over: over?.[1] ?? null, place };
}

export function cast(
  [[word], , operand, , type, format]: [
    [Token],
    Token,
    Expression,
    Token,
    TypeName,
    { format: Expression; timeZone: Expression | null } | null,
  ],
  place: Place,
): Expression {
  return {
    kind: "cast",
    safe: word.text === "SAFE_CAST",
    operand,
    type,
    format: null,
    timeZone: null,
    ...format,
    place,
  };
}

/** `EXTRACT(part FROM value)` and `TRIM(characters FROM text)`. */
export function callFrom(
  [path, , first, from, operand, timeZone]: [string[], Token, Expression, Token, Expression, Expression | null],
  place: Place,
): Expression {
  const called = path.join(".");
  if (called === "TRIM" && timeZone === null) return plainCall("TRIM", [operand, first], place);
  if (called !== "EXTRACT") throw syntaxError(`Unexpected FROM in a call of ${called}`, from.place);
  return { kind: "extract", part: datePart(first), operand, timeZone, place };
}

function datePart(written: Expression): string {
  if (written.kind === "name") return written.name.toUpperCase();
  const weekday = written.kind === "call" && written.args.length === 1 ? written.args[0].value : undefined;
  if (written.kind === "call" && weekday?.kind === "name") return `${written.name}(${weekday.name.toUpperCase()})`;
  throw syntaxError("Expected a date part, such as MONTH", written.place);
}

export function trimSide(
  [, , side, characters, , text]: [string[], Token, keyof typeof TRIM_FUNCTIONS, Expression | null, Token, Expression],
  place: Place,
): Expression {
  return plainCall(TRIM_FUNCTIONS[side], characters === null ? [text] : [text, characters], place);
}
