import { type Place, unsupported } from "../../common/errors.ts";
import type {
  Aliased,
  Argument,
  BinarySymbol,
  Call,
  ComparisonSymbol,
  Definition,
  Expression,
  ExpressionOf,
  FieldName,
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
type CallArguments = Pick<Call, "star" | "args">;

interface NullableType {
  readonly type: TypeName;
  readonly notNull: boolean;
}

/** The expressions that stood in parentheses of their own: `x IN (y)` is a list of one, and `x IN y` is not. */
export const inParentheses = new WeakSet<Expression>();

const LITERAL_TYPES = /^(?:DATE|TIME|DATETIME|TIMESTAMP|(?:BIG)?(?:NUMERIC|DECIMAL)|JSON|DURATION|.* .*)$/;
const FIELD_EXTRACTIONS = /^(?:FIELD|RAW|HAS|ONEOF_CASE)$/;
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

/** ISO's suffix M makes a number exact, and F or D approximate. */
export function float([{ value }]: [Token], place: Place): Expression {
  const text = value.replace(/[mfd]$/i, "");
  if (!/m$/i.test(value)) return { kind: "float", text, place };
  return { kind: "typedLiteral", type: namedType("NUMERIC", [], place), text, place };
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
    : { kind: "namedType", name: upper, written, parameters, place };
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

export function dot([operand, , field]: [Expression, Token, FieldName], place: Place): Expression {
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

export function power([left, { place }, right]: [Expression, Token, Expression]): Expression {
  return { kind: "binary", operator: "POWER", left, right, place };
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

export function conjunction([first, rest]: [Expression, [Token, Expression][]], place: Place): Expression {
  return { kind: "and", operands: [first, ...rest.map(([, operand]) => operand)], place };
}

/** OR and XOR bind equally, from left to right. A run of ORs is one node. */
export function disjunction([first, rest]: [Expression, [[Token], Expression][]], place: Place): Expression {
  const either = (operands: Expression[]): Expression =>
    operands.length === 1 ? operands[0] : { kind: "or", operands, place };
  let run = [first];
  for (const [[operator], operand] of rest) {
    if (operator.text === "OR") run.push(operand);
    else run = [binary([either(run), operator, operand])];
  }
  return either(run);
}

/** `rest` is the predicate's node without its left side. */
export function predicate(not: Token | null, rest: { readonly place: Place }): Predicate {
  return (operand) => {
    const test = { ...rest, ["right" in rest ? "left" : "operand"]: operand } as Expression;
    return negatedBy(not, test, rest.place);
  };
}

export function applyPredicate([operand, apply]: [Expression, Predicate]): Expression {
  return apply(operand);
}

export function operatorOf({ text }: Token): ComparisonSymbol {
  return text === "!=" ? "<>" : (text as ComparisonSymbol);
}

export function quantifiedComparison(
  [[symbol], [word], source]: [[Token], [Token], ValueSource],
  place: Place,
): Predicate {
  const quantifier = word.text === "ALL" ? "all" : "any";
  return (operand) => ({
    kind: "quantifiedComparison",
    quantifier,
    operator: operatorOf(symbol),
    operand,
    source,
    place,
  });
}

export function comparison([[symbol], right]: [[Token], Expression], place: Place): Predicate {
  const operator = operatorOf(symbol);
  return (left) => ({ kind: "comparison", operator, left, right, place });
}

/** A union of types becomes a simple CASE, which evaluates the operand once. */
export function typePredicate(
  [, not, , first, rest]: [Token, Token | null, unknown, NullableType, [Token, NullableType][]],
  place: Place,
): Predicate {
  const test = ({ type, notNull }: NullableType, operand: Expression): Expression => {
    const name = type.kind === "namedType" ? type.name : null;
    if (name === "NULL" && !notNull) return { kind: "is", test: "null", operand, place };
    return { kind: "isTyped", operand, type: name === "MAP" ? namedType("RECORD", [], place) : type, notNull, place };
  };
  const testAll = (operand: Expression): Expression => {
    const types = [first, ...rest.map(([, type]) => type)];
    const when: Expression = {
      kind: "or",
      operands: types.map((type) => test(type, { kind: "caseOperand", place })),
      place,
    };
    const [result, otherwise] = [true, false].map((value): Expression => ({ kind: "literal", value, place }));
    return { kind: "case", operand, branches: [{ when, result }], otherwise, place };
  };
  return (operand) => negatedBy(not, rest.length === 0 ? test(first, operand) : testAll(operand), place);
}

function negatedBy(not: Token | null, operand: Expression, place: Place): Expression {
  return not === null ? operand : { kind: "not", operand, place };
}

export function textPredicate([not, called, right]: [Token | null, string, Expression], place: Place): Predicate {
  return (left) => negatedBy(not, plainCall(called, [left, right], place), place);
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
    case "COLLECT":
      return { kind: "subquery", mode: "array", query, place };
    case "COUNT":
      return { kind: "subquery", mode: "count", query, place };
    default:
      throw syntaxError(
        `Unexpected ${word.value}. Expected EXISTS, VALUE, ARRAY, COLLECT or COUNT before a subquery`,
        place,
      );
  }
}

export function noRows([, , query]: [Token, Token, SubqueryExpression["query"]], place: Place): Expression {
  return { kind: "not", operand: { kind: "subquery", mode: "exists", query, place }, place };
}

export function propertyExists([, , element, , property]: [Token, Token, Name, Token, Name], place: Place): Expression {
  return plainCall("PROPERTY_EXISTS", [reference([element]), reference([property])], place);
}

export function plainCall(called: string, values: readonly Argument["value"][], place: Place): Expression {
  const args = values.map((value) => ({ name: null, value }));
  return { kind: "call", name: called, safe: false, args, ...NO_MODIFIERS, over: null, place };
}

export function callBody([quantifier, args, nulls, where, selection, orderBy, limit]: [
  string | null,
  CallArguments | null,
  Call["nulls"],
  Call["where"],
  Partial<Pick<Call, "having" | "groupBy">> | null,
  Call["orderBy"] | null,
  Call["limit"],
]): CallBody {
  const distinct = quantifier === "DISTINCT";
  return { ...NO_MODIFIERS, args: [], ...args, distinct, nulls, where, ...selection, orderBy: orderBy ?? [], limit };
}

export function clampedCallBody([args, , , low, , high]: [
  CallArguments,
  Token,
  Token,
  Expression,
  Token,
  Expression,
]): CallBody {
  return { ...NO_MODIFIERS, ...args, clamp: [low, high] };
}

export function chained([first, , called]: [Expression, Token, ExpressionOf<"call">]): Expression {
  return { ...called, args: [{ name: null, value: first }, ...called.args] };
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
  if (first.kind === "call" && FIELD_EXTRACTIONS.test(first.name) && timeZone === null) {
    const mode = first.name as ExpressionOf<"extractField">["mode"];
    return { kind: "extractField", mode, field: extractedField(first), operand, place };
  }
  return { kind: "extract", part: datePart(first), operand, timeZone, place };
}

/** `FIELD(name)`, or for an extension `FIELD((package.name))`. */
function extractedField({ args, place }: ExpressionOf<"call">): FieldName {
  const written = args.length === 1 ? args[0].value : null;
  const parts: string[] = [];
  let step = written;
  for (; step?.kind === "dot"; step = step.operand) parts.unshift(step.name.text);
  const isExtension = inParentheses.has(written as Expression);
  if (step?.kind !== "name" || (parts.length > 0 && !isExtension))
    throw syntaxError("Expected the name of a field", place);
  return { text: [step.name, ...parts].join("."), place: step.place, isExtension };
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
