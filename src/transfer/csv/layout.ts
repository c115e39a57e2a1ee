import { badRequest, type GqlError } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import { excerpt } from "../../values/strings.ts";
import { listOf, type Options } from "../options.ts";
import { type DeclaredType, declaredType } from "./column-types.ts";
import type { Heading, Role } from "./headings.ts";

type IdRole = "id" | "source" | "target";
type Positions = Partial<Record<IdRole, number>>;

export interface IdColumn {
  readonly position: number;
  readonly prefix: string;
}

/** Where a row has its element's id, ends and labels. An edge has both ends, and a node neither. */
export interface Identity extends Readonly<Record<IdRole, IdColumn | null>> {
  /** Of every row. */
  readonly labels: readonly string[];
  readonly labelColumns: readonly number[];
  readonly labelDelimiter: string;
}

/** A property of a whole graph has no position. */
export interface NamedColumn {
  readonly name: string;
  readonly position?: number;
}

export interface PropertyColumn {
  readonly position: number;
  readonly name: string;
  /** False if the name is made up, as `column3` is. */
  readonly isNamed: boolean;
  readonly declared: DeclaredType | undefined;
  readonly isDeclaredInHeader: boolean;
}

/** What each column of a table is for. */
export interface Layout {
  readonly identity: Identity;
  readonly properties: readonly PropertyColumn[];
  /** The context's `defaultLabel`, if it was used. */
  readonly namedLabel?: string;
}

export interface LayoutContext {
  readonly options: Options;
  readonly warnings: Set<string>;
  /** For rows that nothing else gives a label. The command takes it from the file's name. */
  readonly defaultLabel?: string;
  /** Whether a label with no other option makes nodes with generated ids, as it does of CSV. True if left out. */
  readonly labelMeansNodes?: boolean;
}

const ID_ROLES: readonly IdRole[] = ["id", "source", "target"];

/** Folded names that mean the two ends of an edge. */
const END_NAMES = [
  ["source", "target"],
  ["from", "to"],
  ["src", "dst"],
  ["sourceid", "targetid"],
  ["fromid", "toid"],
  ["fromnodeid", "tonodeid"],
];

export function layoutOf(headings: readonly Heading[], context: LayoutContext): Layout {
  const { options, warnings, defaultLabel } = context;
  const labelColumns = withRole("label", headings);
  const hasLabels = options.has("label") || labelColumns.length > 0;
  const positions = withImplied(givenPositions(headings, context), hasLabels, headings, context);
  const [id, source, target] = ID_ROLES.map((role): IdColumn | null => {
    const position = positions[role];
    if (position === undefined) return null;
    const { idSpace } = headings[position];
    return { position, prefix: options.get(`${role}Prefix`) ?? (idSpace === undefined ? "" : `${idSpace}:`) };
  });
  const headingLabel = id === null ? undefined : headings[id.position].label;
  // A file that adds to stored nodes is named for what it adds, not for what they are.
  const addsToNodes = options.get("mode") === "merge" && source === null;
  const namedLabel = hasLabels || headingLabel !== undefined || addsToNodes ? undefined : defaultLabel;
  const labels = [options.get("label"), headingLabel, namedLabel].flatMap((label) => label || []);
  const identity = { id, source, target, labels, labelColumns, labelDelimiter: options.get("listDelimiter") || ";" };
  for (const { text, unapplied = [] } of headings) {
    if (unapplied.length > 0)
      warnings.add(`In the heading ${excerpt(text)}, ${excerpt(unapplied.join(", "))} was not applied.`);
  }
  return { identity, properties: propertiesOf(headings, identity, context), namedLabel };
}

/** The positions of the columns whose names make them an edge's source and target. */
export function endsNamedIn(names: readonly string[]): number[] | null {
  const plain = names.map(folded);
  const found = END_NAMES.map((pair) => pair.map((name) => plain.indexOf(name)));
  return found.find((positions) => !positions.includes(-1)) ?? null;
}

/** The ids' columns that the options give by name rather than by position. */
export function namedColumns(options: Options): string[] {
  return ID_ROLES.flatMap((role) => options.get(role) ?? []).filter((name) => !/^\d+$/.test(name));
}

/** Without case, spaces, underscores, or the mark of a comment. */
export function folded(name: string): string {
  return name.toLowerCase().replace(/^# ?(?=.)|[\s_]+/g, "");
}

function withRole(role: Role, headings: readonly Heading[]): number[] {
  return [...headings.keys()].filter((at) => headings[at].role === role);
}

/** What the options say, or else the headings' markers. */
function givenPositions(headings: readonly Heading[], { options, warnings }: LayoutContext): Positions {
  const [id, source, target] = ID_ROLES.map((role): number | undefined => {
    const given = options.get(role);
    if (given === "" && headings.every(({ text }) => text !== "")) return undefined;
    if (given !== undefined) return positionOf(given, headings);
    const marked = withRole(role, headings);
    if (marked.length > 1) warnings.add(`The header has several ${role} columns. Only the first was applied.`);
    return marked.at(0);
  });
  if ((source === undefined) === (target === undefined)) return { id, source, target };
  throw badRequest("An edge needs both a source and a target column", undefined, "Add source=COLUMN target=COLUMN.");
}

/** Adds what the columns' names imply, where nothing has said that the rows are nodes. */
function withImplied(
  given: Positions,
  hasLabels: boolean,
  headings: readonly Heading[],
  context: LayoutContext,
): Positions {
  const { options, warnings, defaultLabel, labelMeansNodes = true } = context;
  const names = headings.map(({ name }) => name);
  const named = (isIt: (name: string) => boolean): number | undefined =>
    options.has("id") || !names.some(isIt) ? undefined : names.findIndex(isIt);
  const id = given.id ?? named((name) => name === "_id");
  if (given.source !== undefined) return { ...given, id };

  const isOpen = given.id === undefined && !(hasLabels && labelMeansNodes);
  const hasNames = names.some(Boolean);
  const ends = hasNames ? endsNamedIn(names) : names.length > 1 && options.has("missingNodes") ? [0, 1] : null;
  if (ends !== null && (isOpen || options.has("missingNodes"))) return { id, source: ends[0], target: ends[1] };
  if (ends !== null && given.id === undefined) warnings.add(couldBeEdges(headings, ends));
  if (!isOpen) return { id };

  // One column with a line of text for its name is more likely a file that is no table, or has another delimiter.
  const isTable = hasNames && (names.length > 1 || !/[^\p{L}\d_]/u.test(names[0]));
  if (!hasLabels && (defaultLabel === undefined || !isTable)) throw unexplained(isTable);
  return { id: id ?? named((name) => folded(name) === "id") };
}

function couldBeEdges(headings: readonly Heading[], ends: readonly number[]): string {
  const [source, target] = ends.map((position) => referenceTo(headings[position].name, position));
  return `The rows were read as nodes. If they are edges, add source=${source} target=${target}.`;
}

function unexplained(isTable: boolean): GqlError {
  const hint = isTable
    ? "Add label=Person id=COLUMN for nodes, or label=KNOWS source=COLUMN target=COLUMN for edges."
    : "Add source=1 target=2 missingNodes=create for a list of edges, or label=Person columns=id,name id=id for nodes.";
  return badRequest("Nothing says what the rows are", undefined, hint);
}

function propertiesOf(headings: readonly Heading[], identity: Identity, context: LayoutContext): PropertyColumn[] {
  const overrides = new Map(
    typesIn(context.options).map(([column, type]) => [positionOf(column, headings), type] as const),
  );
  const kept = listOf(context.options, "properties")?.map((column) => positionOf(column, headings));
  const taken = new Set<string>();
  return headings.flatMap(({ name, role, declared }, position): PropertyColumn[] => {
    const isEnd = position === identity.source?.position || position === identity.target?.position;
    const isOnlyId = role === "id" ? name === "" : name === "_id" && position === identity.id?.position;
    const hasOtherUse = isEnd || (role !== undefined && role !== "id");
    if (isOnlyId || (kept === undefined ? hasOtherUse : !kept.includes(position))) return [];
    if (name === "_id") {
      const hint = "Add id=_id to make it the element's id, or leave it out with properties=COLUMN,COLUMN.";
      throw badRequest("_id is not a property", undefined, hint);
    }
    let unique = name || `column${position + 1}`;
    while (taken.has(unique)) unique = `${unique}_${position + 1}`;
    if (name !== "" && unique !== name)
      context.warnings.add(`The header repeats ${name}, so column ${position + 1} is named ${unique}.`);
    taken.add(unique);
    const override = overrides.get(position);
    const type = { declared: override ?? declared, isDeclaredInHeader: override === undefined };
    return [{ position, name: unique, isNamed: name !== "", ...type }];
  });
}

/** The option `types`, as pairs of a column and its type. */
export function typesIn(options: Options): [column: string, type: DeclaredType][] {
  return (listOf(options, "types") ?? []).filter(Boolean).map((entry) => {
    const colon = entry.lastIndexOf(":");
    const type = declaredType(entry.slice(colon + 1).trim());
    if (colon >= 0 && type !== undefined) return [entry.slice(0, colon), type];
    const hint = "Write COLUMN:TYPE, as in types=zip:STRING.";
    throw badRequest(`Cannot read ${excerpt(entry)} in the option types`, undefined, hint);
  });
}

/** The option `types` as it would be with this column's type set, for a hint. */
export function typesOption({ name, position }: NamedColumn, type: string, options: Options): string {
  const column = position === undefined ? name : referenceTo(name, position);
  const others = (listOf(options, "types") ?? []).filter((entry) => entry !== "" && !entry.startsWith(`${column}:`));
  return `types=${[...others.map((entry) => entry.replaceAll(" ", "_")), `${column}:${type}`].join(",")}`;
}

/** How a hint names a column: by position if its name would need quoting. */
function referenceTo(name: string, position: number): string {
  return /^\p{L}[\p{L}\d_.-]*$/u.test(name) ? name : String(position + 1);
}

/** An exact name wins over one that differs in case or spaces, and either over a position. */
function positionOf(column: string, headings: readonly Heading[]): number {
  const matching = (same: (name: string) => boolean): number[] =>
    [...headings.keys()].filter((at) => same(headings[at].name) || same(headings[at].text));
  const exact = matching((name) => name === column);
  const found = exact.length > 0 ? exact : matching((name) => folded(name) === folded(column));
  if (found.length > 1) {
    const hint = `Give its position instead: ${found.map((at) => at + 1).join(" or ")}.`;
    throw badRequest(`The header repeats ${excerpt(column)}`, undefined, hint);
  }
  if (found.length === 1) return found[0];
  // `column3` is the name of a third column that has none, and `a_3` that of a repeated `a`.
  const position = Number(/^(?:column)?(\d+)$/.exec(column)?.[1] ?? repeatedAt(column, headings));
  if (position >= 1 && position <= headings.length) return position - 1;
  throw noSuchColumn(column, headings);
}

function repeatedAt(column: string, headings: readonly Heading[]): number {
  return headings.findIndex(({ name }, at) => column === `${name}_${at + 1}`) + 1;
}

function noSuchColumn(column: string, headings: readonly Heading[]): GqlError {
  const names = headings.map(({ text }) => text).filter(Boolean);
  const known =
    names.length === 0
      ? `It has ${headings.length} with no names. Give a position, or name them with columns=NAME,NAME.`
      : (didYouMean(column, names) ?? `It has: ${excerpt(names.join(", "))}.`);
  const isUnsplit = headings.length === 1 && names.every((name) => /\W/.test(name));
  const hint = isUnsplit ? "No delimiter was found. Name it, as in delimiter=: or delimiter=whitespace." : known;
  return badRequest(`The file has no column ${excerpt(column)}`, undefined, hint);
}
