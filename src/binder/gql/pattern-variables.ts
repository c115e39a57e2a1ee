import { invalidQuery } from "../../common/errors.ts";
import type { EdgeSyntax, Name, NodeSyntax, PartSyntax, PathSyntax, QuantifiedSyntax } from "../../language/ast.ts";
import { isElementType } from "../../plan/build.ts";
import type { ExprOf, Slot } from "../../plan/expression.ts";
import type { Assignment } from "../../plan/operators/extend.ts";
import type { GroupVariable } from "../../plan/pattern.ts";
import { arrayOf, PATH, type Type, typeName } from "../../values/type.ts";
import { convert } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import type { Column } from "../table.ts";
import { isHiddenName } from "./pattern-rewrites.ts";
import { ELEMENT_TYPES } from "./schema.ts";
import { requireNewNames, scopeOf, type WorkingTable } from "./working-table.ts";

type Declaration = NodeSyntax | EdgeSyntax | PathSyntax;

/** The quantifiers around a part of a pattern, outermost first. `?` is none of them. */
export type Nesting = readonly QuantifiedSyntax[];

interface Variable {
  readonly name: string;
  readonly nesting: Nesting;
  /** By how many of its quantifiers a reader is inside: first the outermost list, and last the single value. */
  readonly views: readonly ExprOf<"column">[];
  readonly isImported: boolean;
  readonly paths: Set<PathSyntax>;
  /** Whether it stands between the ends of a path that has a selector. */
  isSelected: boolean;
}

/** Declares all of a pattern's variables, before any of its conditions is bound. */
export class PatternVariables {
  /** To be computed before the match: outer elements that were not yet in slots of their type. */
  readonly conversions: Assignment[] = [];
  readonly #context: BindContext;
  readonly #table: WorkingTable;
  readonly #variables = new Map<string, Variable>();
  readonly #columns = new Map<Declaration, ExprOf<"column">>();

  constructor(context: BindContext, table: WorkingTable, paths: readonly PathSyntax[]) {
    this.#context = context;
    this.#table = table;
    for (const path of paths) this.#declareIn(path, [], path, path.selector === null ? null : endsOf(path));
  }

  get imported(): Slot[] {
    return [...new Set(this.#all().flatMap(({ isImported, views }) => (isImported ? [views[0].slot] : [])))];
  }

  /** The variables that the pattern adds to the working table. */
  get declared(): Column[] {
    return this.#all().flatMap(({ name, views, isImported }) =>
      isImported || isHiddenName(name) ? [] : [{ name, value: views[0] }],
    );
  }

  /** Undefined only for a path with no variable. */
  columnOf(declaration: NodeSyntax | EdgeSyntax): ExprOf<"column">;
  columnOf(declaration: PathSyntax): ExprOf<"column"> | undefined;
  columnOf(declaration: Declaration): ExprOf<"column"> | undefined {
    return this.#columns.get(declaration);
  }

  /** Inside its quantifier a variable is one element, and outside it a list. */
  visibleFrom(nesting: Nesting): Column[] {
    this.#context.grow(this.#variables.size >> 4);
    return this.#all().map((variable) => {
      const shared = variable.nesting.filter((quantifier) => nesting.includes(quantifier)).length;
      return { name: variable.name, value: variable.views[shared] };
    });
  }

  listsOf(quantifier: QuantifiedSyntax): GroupVariable[] {
    return this.#all().flatMap(({ nesting, views }) => {
      const depth = nesting.indexOf(quantifier);
      return depth < 0 ? [] : [{ item: views[depth + 1].slot, list: views[depth].slot }];
    });
  }

  #all(): Variable[] {
    return [...this.#variables.values()];
  }

  #declareIn(part: PartSyntax, nesting: Nesting, path: PathSyntax, ends: ReadonlySet<string> | null): void {
    if (part.kind === "quantified") {
      this.#declareIn(part.part, part.optional ? nesting : [...nesting, part], path, ends);
      return;
    }
    if (part.kind !== "union") {
      const type = part.kind === "path" ? PATH : ELEMENT_TYPES[part.kind];
      if (part.variable !== null) {
        const variable = this.#declare(part.variable, type, nesting);
        variable.paths.add(path);
        variable.isSelected ||= ends !== null && !ends.has(part.variable.text);
        if (variable.isSelected && variable.paths.size > 1 && !variable.isImported) {
          const message = `${variable.name} is inside a path that has a selector, so no other path may use it`;
          throw invalidQuery(message, part.variable.place, "Use it in a later MATCH.");
        }
        this.#columns.set(part, variable.views[nesting.length]);
      } else if (part.kind !== "path") {
        this.#columns.set(part, this.#context.newColumn("", type));
      }
    }
    const inner = part.kind === "union" ? part.branches.flat() : part.kind === "path" ? part.parts : [];
    for (const each of inner) this.#declareIn(each, nesting, path, ends);
  }

  #declare(name: Name, type: Type, nesting: Nesting): Variable {
    const { text, place } = name;
    const key = this.#context.nameKey(text);
    const earlier = this.#variables.get(key);
    if (earlier !== undefined) {
      const single = earlier.views[earlier.nesting.length].type;
      if (type.kind === "PATH" || single.kind !== type.kind) {
        throw invalidQuery(`The variable ${text} is already defined, as a ${typeName(single)}`, place);
      }
      if (type.kind === "EDGE" && this.#context.rules.repeatedEdgeVariable === "error") {
        throw invalidQuery(`The edge variable ${text} cannot stand twice in one pattern`, place);
      }
      if (earlier.nesting.at(-1) === nesting.at(-1)) return earlier;
      throw invalidQuery(
        `The variable ${text} cannot be declared both inside a quantified pattern and outside it`,
        place,
      );
    }
    const outer = isElementType(type) && nesting.length === 0 ? this.#import(name, type) : null;
    if (outer === null) requireNewNames(this.#context, this.#table, [name]);
    const views = [outer ?? this.#context.newColumn(text, type)];
    for (const _ of nesting) views.unshift(this.#context.newColumn(text, arrayOf(views[0].type)));
    const variable = {
      name: text,
      nesting,
      views,
      isImported: outer !== null,
      paths: new Set<PathSyntax>(),
      isSelected: false,
    };
    this.#variables.set(key, variable);
    return variable;
  }

  /** The element that the name already stands for, if it does. */
  #import({ text, place }: Name, type: Type): ExprOf<"column"> | null {
    const [context, table] = [this.#context, this.#table];
    const isOwn = table.columns.some((column) => context.sameName(column.name, text));
    if (!isOwn && (table.outerNames === "hidden" || table.outer.find(text) === undefined)) return null;
    const value = context.bind.expression(context, { kind: "name", name: text, place }, scopeOf(table, "a pattern"));
    if (value.kind === "column" && value.type.kind === type.kind) return value;
    if (value.type.kind !== type.kind && value.type.kind !== "ANY" && value.type.kind !== "NULL") {
      if (!isOwn && !isElementType(value.type)) return null;
      throw invalidQuery(`The variable ${text} is already defined, as a ${typeName(value.type)}`, place);
    }
    const column = context.newColumn(text, type);
    this.conversions.push({ slot: column.slot, value: convert(context, value, type) });
    return column;
  }
}

/** The variables of a path's first and last node. */
function endsOf(path: PathSyntax): Set<string> {
  const flatten = (part: PartSyntax): PartSyntax[] => (part.kind === "path" ? part.parts.flatMap(flatten) : [part]);
  const sequence = flatten(path);
  const first = sequence.findIndex((part) => part.kind !== "node");
  const last = sequence.findLastIndex((part) => part.kind !== "node");
  const ends = sequence.filter((_, index) => index < first || index > last);
  return new Set(ends.flatMap((part) => (part.kind === "node" && part.variable ? [part.variable.text] : [])));
}
