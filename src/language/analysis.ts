import type { CompileBudget } from "../common/compile-budget.ts";
import { DIALECT_RULES, type Dialect, type DialectRules } from "../common/dialect.ts";
import { type Place, unsupported } from "../common/errors.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import type { Expression, FromItem, FromItemOf, GqlStatement, Name, Select } from "./ast.ts";
import { effectOf } from "./effects.ts";
import { syntaxError } from "./literals.ts";

/** A chain of operators or joins deepens the tree with no bracket, and takes less stack than brackets do. */
const TREE_LEVELS_PER_BRACKET = 5;
const NODE_STEPS = 4;

/** The fields of any node that the analysis looks at. */
interface SyntaxNode {
  readonly kind?: string;
  readonly place?: Place;
  readonly name?: string | Name;
  readonly text?: string;
  readonly lateral?: boolean;
  readonly graphs?: readonly Name[];
  readonly query?: unknown;
  readonly statements?: readonly GqlStatement[];
  readonly limitFirst?: Place;
}

/** One walk over a syntax tree, for what routing needs to know, and for the rules that a grammar cannot state. */
export class StatementAnalysis {
  writes = false;
  graphName: string | null = null;
  readonly parameterNames = new Set<string>();
  readonly #dialect: Dialect;
  readonly #limits: Limits;
  readonly #budget: CompileBudget;
  readonly #tableNames = new Set<string>();
  readonly #commonTableNames = new Set<string>();
  /** Every alias, field and variable that the query spells out. */
  readonly #writtenNames = new Set<string>();
  /** The `a` of each `FROM a.b` where no table is in scope, so that `a` can only be a graph. */
  readonly #qualifiers: Name[] = [];
  /** The `a` of any other `FROM a.b`, where `a` may also be a column. */
  readonly #laterQualifiers: Name[] = [];
  #usesGraph = false;
  /** Whether there may be columns whose names the query does not spell out, as a message's fields. */
  #hasUnwrittenNames = false;

  constructor(tree: object, dialect: Dialect, budget: CompileBudget) {
    this.#dialect = dialect;
    this.#limits = budget.limits;
    this.#budget = budget;
    this.#visit(tree, 0, false);
    this.#settleQualifiers();
  }

  get readsGraph(): boolean {
    return this.#usesGraph || !this.#tableNames.isSubsetOf(this.#commonTableNames);
  }

  #visit(node: SyntaxNode, depth: number, isCorrelated: boolean): void {
    this.#budget.step(NODE_STEPS);
    if (depth > this.#limits.nesting * TREE_LEVELS_PER_BRACKET)
      throw limitExceeded("nesting", this.#limits, node.place);
    if (!Array.isArray(node)) this.#note(node);
    if (node.kind === "select" && !isCorrelated) this.#noteQualifier((node as Select).from);
    const correlates = isCorrelated || node.kind === "subquery" || node.kind === "query" || node.lateral === true;
    for (const child of Object.values(node)) {
      const isBranch =
        typeof child === "object" && child !== null && child !== node.place && !(child instanceof Uint8Array);
      if (isBranch) this.#visit(child, node.kind === undefined ? depth : depth + 1, correlates);
    }
  }

  #note(node: SyntaxNode): void {
    const { kind = "", name } = node;
    const effect = effectOf(kind);
    this.writes ||= effect === "writes";
    this.#usesGraph ||= effect !== "none";
    if (kind === "parameter" && typeof name === "string") this.parameterNames.add(name);
    this.#hasUnwrittenNames ||= bringsNames(node);
    if (kind === "tablePath") this.#noteTable((node as FromItemOf<"tablePath">).path);
    if (kind === "" && node.query !== undefined && typeof name === "object")
      this.#commonTableNames.add(name.text.toLowerCase());
    if (kind === "" && node.text !== undefined) this.#writtenNames.add(node.text.toLowerCase());
    for (const graph of node.graphs ?? []) this.#noteGraph(graph);
    checkClauseOrder(node, DIALECT_RULES[this.#dialect]);
  }

  #noteQualifier(from: FromItem | null): void {
    let first = from;
    while (first !== null && ("left" in first || "input" in first)) first = "left" in first ? first.left : first.input;
    if (first?.kind !== "tablePath" || first.path.kind !== "dot" || first.path.operand.kind !== "name") return;
    this.#qualifiers.push({ text: first.path.operand.name, place: first.place });
  }

  /** An alias that is read too early is a mistake, and names no graph. */
  #settleQualifiers(): void {
    for (const qualifier of this.#qualifiers) {
      if (this.#writtenNames.has(qualifier.text.toLowerCase())) continue;
      this.#usesGraph = true;
      this.#noteGraph(qualifier);
    }
    // Otherwise the binder settles them, by the name of the graph that the query runs on.
    if (this.readsGraph || this.#hasUnwrittenNames) return;
    const graph = this.#laterQualifiers.find(({ text }) => !this.#writtenNames.has(text.toLowerCase()));
    if (graph === undefined) return;
    this.#usesGraph = true;
    this.#noteGraph(graph);
  }

  #noteTable(path: Expression): void {
    if (path.kind === "name") this.#tableNames.add(path.name.toLowerCase());
    if (path.kind === "dot" && path.operand.kind === "name") {
      this.#laterQualifiers.push({ text: path.operand.name, place: path.place });
    }
  }

  #noteGraph({ text, place }: Name): void {
    this.graphName ??= text;
    if (this.graphName.toLowerCase() !== text.toLowerCase()) throw unsupported("A query over two graphs", place);
  }
}

function bringsNames({ kind, name }: SyntaxNode): boolean {
  if (kind === "call") return /^(?:APPROX_TOP_|TO_PROTO)/.test(name as string);
  return (
    kind === "parameter" ||
    kind === "message" ||
    kind === "structType" ||
    (kind === "namedType" && String(name).includes("."))
  );
}

function checkClauseOrder({ limitFirst, statements = [] }: SyntaxNode, rules: DialectRules): void {
  if (limitFirst !== undefined && !rules.limitBeforeOffset)
    throw syntaxError("In RETURN, LIMIT must come after OFFSET", limitFirst);
  if (rules.withAfterFor) return;
  statements.forEach((statement, index) => {
    const before = statements[index - 1];
    if (statement.kind === "with" && before?.kind === "for" && before.position === null) {
      throw syntaxError(
        "Expected OFFSET after FOR … WITH",
        statement.place,
        "Add WITH OFFSET to the FOR, or use RETURN and NEXT.",
      );
    }
  });
}
