import type { Place } from "../../common/errors.ts";
import type { Expression, GraphPatternSyntax, Lambda, Name, PartSyntax, PathSyntax } from "../../language/ast.ts";
import { callSyntax } from "../expression/access.ts";
import type { Scope } from "../scope.ts";

// Two of Cypher's patterns mean more than their GQL forms. Each is rewritten to the GQL that means the same.

/** They hold no name, and reading their values would tie the plan to them. */
const LITERALS = new Set(["literal", "integer", "float"]);

/** Every name that a piece of syntax reads or declares, in its subqueries too. */
export function namesUsedIn(syntax: unknown, found = new Set<string>()): Set<string> {
  if (typeof syntax !== "object" || syntax === null || syntax instanceof Uint8Array) return found;
  const node = syntax as { readonly kind?: string; readonly name?: string; readonly variable?: Name | null };
  if (node.kind === "name") found.add(node.name as string);
  if (node.variable) found.add(node.variable.text);
  if (node.kind !== undefined && LITERALS.has(node.kind)) return found;
  for (const child of Object.values(node)) namesUsedIn(child, found);
  return found;
}

function conditionsIn(condition: Expression | null): readonly Expression[] {
  if (condition === null) return [];
  return condition.kind === "and" ? condition.operands.flatMap(conditionsIn) : [condition];
}

function allOf(operands: readonly Expression[]): Expression | null {
  return operands.length <= 1 ? (operands[0] ?? null) : { kind: "and", operands, place: operands[0].place };
}

function nameOf({ text, place }: Name): Expression {
  return { kind: "name", name: text, place };
}

/** `shortestPath(…) WHERE test` is the shortest of the paths that pass, so the tests of the path move inside it. */
export function withWhereBeforeSelectors(pattern: GraphPatternSyntax): GraphPatternSyntax {
  if (pattern.where === null || !pattern.paths.some(({ selector }) => selector?.followsWhere)) return pattern;
  let remaining = conditionsIn(pattern.where);
  const paths = pattern.paths.map((path): PathSyntax => {
    if (!path.selector?.followsWhere) return path;
    const inner = namesUsedIn([{ variable: path.variable }, path.parts.slice(1, -1).map(declarationOf)]);
    const tests = remaining.filter((test) => !namesUsedIn(test).isDisjointFrom(inner));
    if (tests.length === 0) return path;
    const hopTests = tests.map((test) => asHopTest(test, path));
    // A path with no edge still has a node to test.
    const moved = tests.filter((_, index) => hopTests[index]?.of !== "nodes");
    remaining = remaining.filter((test) => !moved.includes(test));
    const parts = path.parts.map((part) =>
      withHopTests(
        part,
        hopTests.filter((test) => test !== null),
      ),
    );
    const where = allOf(tests.filter((_, index) => hopTests[index] === null));
    if (where === null) return { ...path, parts };
    return { ...path, variable: null, parts: [{ ...path, selector: null, parts, where }] };
  });
  return { ...pattern, paths, where: allOf(remaining) };
}

function declarationOf(part: PartSyntax): { readonly variable: Name | null } {
  const element = part.kind === "quantified" ? part.part : part;
  return { variable: element.kind === "union" ? null : element.variable };
}

/** A condition that each edge of a path must meet, or the nodes at both of its ends. */
interface HopTest {
  readonly of: "edges" | "nodes";
  readonly item: Name;
  readonly body: Expression;
  readonly holds: boolean;
}

/** `all` or `none` of the edges or nodes of a path that is one range of hops. The search can then test as it goes. */
function asHopTest(test: Expression, path: PathSyntax): HopTest | null {
  const hops = path.parts[1];
  if (path.parts.length !== 3 || hops.kind !== "quantified" || !hops.isHopRange) return null;
  if (test.kind !== "call" || (test.name !== "$all" && test.name !== "$none")) return null;
  const [list, { parameters, body }] = test.args.map(({ value }) => value) as [Expression, Lambda];
  const names = (value: Expression | Lambda | undefined, variable: Name | null): boolean =>
    value?.kind === "name" && value.name === variable?.text;
  const called = list.kind === "call" && names(list.args[0]?.value, path.variable) ? list.name : null;
  if (called !== "NODES" && called !== "RELATIONSHIPS" && !names(list, hops.part.variable)) return null;
  const used = namesUsedIn(body);
  used.delete(parameters[0].text);
  // The path's own variables are not all known while it is searched.
  if (!used.isDisjointFrom(namesUsedIn([{ variable: path.variable }, path.parts.map(declarationOf)]))) return null;
  return { of: called === "NODES" ? "nodes" : "edges", item: parameters[0], body, holds: test.name === "$all" };
}

function withHopTests(part: PartSyntax, tests: readonly HopTest[]): PartSyntax {
  if (part.kind !== "quantified" || tests.length === 0) return part;
  const { place } = part;
  const variable = part.part.variable ?? hiddenName("hop", place);
  const edge = nameOf(variable);
  const conditions = tests.flatMap(({ of, item, body, holds }) => {
    const values = of === "edges" ? [edge] : ["STARTNODE", "ENDNODE"].map((end) => callSyntax(end, edge, place));
    const test: Expression = holds ? body : { kind: "not", operand: body, place };
    return values.map(
      (value): Expression => ({ kind: "let", definitions: [{ name: item, value }], body: test, place }),
    );
  });
  return { ...part, part: { ...part.part, variable, where: allOf([...conditionsIn(part.part.where), ...conditions]) } };
}

const HIDDEN = "`";

/** For a variable that the pattern does not add to the working table. */
function hiddenName(text: string, place: Place): Name {
  return { text: `${HIDDEN}${text} at ${place.line}:${place.column}`, place };
}

export function isHiddenName(name: string): boolean {
  return name.startsWith(HIDDEN);
}

/** `-[edges*]->`, where `edges` is a list already, follows just those edges, in their order. */
export function withKnownEdgeLists(pattern: GraphPatternSyntax, scope: Scope): GraphPatternSyntax {
  const tests: Expression[] = [];
  const rewritten = (part: PartSyntax): PartSyntax => {
    if (part.kind !== "quantified" || !part.isHopRange || part.part.variable === null) return part;
    const { text, place } = part.part.variable;
    if (scope.find(text) === undefined) return part;
    const variable = hiddenName(text, place);
    const [followed, known] = [nameOf(variable), nameOf(part.part.variable)];
    tests.push({ kind: "comparison", operator: "=", left: followed, right: known, place });
    const isListed: Expression = {
      kind: "in",
      operand: followed,
      source: { kind: "array", array: known, unnest: false },
      place,
    };
    return { ...part, part: { ...part.part, variable, where: allOf([...conditionsIn(part.part.where), isListed]) } };
  };
  const paths = pattern.paths.map((path) => ({ ...path, parts: path.parts.map(rewritten) }));
  return tests.length === 0 ? pattern : { ...pattern, paths, where: allOf([...tests, ...conditionsIn(pattern.where)]) };
}
