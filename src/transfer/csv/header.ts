import { badRequest } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import { excerpt } from "../../values/strings.ts";
import { type DeclaredType, declaredType } from "./column-types.ts";
import type { CsvOptions } from "./options.ts";
import { commonest, type Row } from "./rows.ts";

type IdRole = "id" | "source" | "target";

export interface IdColumn {
  readonly position: number;
  readonly prefix: string;
}

export interface PropertyColumn {
  readonly position: number;
  readonly name: string;
  readonly declared: DeclaredType | undefined;
}

/** What each column of a file is for. */
export interface Layout extends Readonly<Record<IdRole, IdColumn | undefined>> {
  readonly width: number;
  readonly labelColumns: readonly number[];
  readonly properties: readonly PropertyColumn[];
}

interface Heading {
  readonly text: string;
  readonly name: string;
  /** What `neo4j-admin import` writes after a colon, in upper case. */
  readonly marker?: string;
  readonly idSpace?: string;
}

const MARKERS: Readonly<Record<IdRole, string>> = { id: "ID", source: "START_ID", target: "END_ID" };
const ROLES = Object.keys(MARKERS) as IdRole[];
const NON_PROPERTY_MARKERS = ["START_ID", "END_ID", "LABEL", "TYPE", "IGNORE"];
const MOST_TITLE_ROWS = 20;

/** The position of the header among a file's first rows, below any title. */
export function findHeader(rows: readonly Row[], options: CsvOptions): number {
  const candidates = rows.slice(0, MOST_TITLE_ROWS);
  const names = ROLES.flatMap((role) => options.get(role) ?? []).filter((name) => !/^\d+$/.test(name));
  const hasNames = ({ cells }: Row): boolean =>
    names.every((name) => cells.some((cell) => folded(cell ?? "") === folded(name)));
  if (names.length > 0 && candidates.some(hasNames)) return candidates.findIndex(hasNames);
  const [width] = commonest(rows.map(({ cells }) => cells.length));
  const isTitle = ({ cells }: Row): boolean =>
    width > 1 && (cells.length < width - 1 || cells.slice(1).every((cell) => !cell));
  return Math.max(
    0,
    candidates.findIndex((row) => !isTitle(row)),
  );
}

export function layoutOf(header: readonly string[], options: CsvOptions, warnings: string[]): Layout {
  const headings = header.map(headingOf);
  const [id, source, target] = ROLES.map((role) => idColumn(role, headings, options));
  if ((source === undefined) !== (target === undefined))
    throw badRequest("An edge needs both a source and a target column");
  const labelColumns = [...headings.keys()].filter((at) => ["LABEL", "TYPE"].includes(headings[at].marker ?? ""));
  if (labelColumns.length === 0 && !options.has("label") && id === undefined && source === undefined) {
    throw badRequest(
      "Nothing says what the rows are",
      undefined,
      "Add ?label=Person&id=COLUMN for nodes, or ?label=KNOWS&source=COLUMN&target=COLUMN for edges.",
    );
  }
  const overrides = typeOverrides(headings, options.get("types"));
  const taken = new Set<string>();
  const properties = headings.flatMap(({ name, marker = "" }, position): PropertyColumn[] => {
    const isEnd = position === source?.position || position === target?.position;
    const isOnlyId = position === id?.position && (name === "_id" || (name === "" && marker === "ID"));
    if (isEnd || isOnlyId || NON_PROPERTY_MARKERS.includes(marker)) return [];
    if (name === "_id")
      throw badRequest("_id is not a property", undefined, "Add ?id=_id to make it the element's id.");
    let unique = name || `column${position + 1}`;
    while (taken.has(unique)) unique = `${unique}_${position + 1}`;
    if (name !== "" && unique !== name)
      warnings.push(`The header repeats ${name}, so column ${position + 1} is named ${unique}.`);
    taken.add(unique);
    return [{ position, name: unique, declared: overrides.get(position) ?? declaredType(marker) }];
  });
  return { width: header.length, id, source, target, labelColumns, properties };
}

function headingOf(written: string): Heading {
  const text = written.replace(/\s+/g, " ").trim();
  const [, name, suffix, idSpace] = /^([^:]*):(\w+(?:\[\])?)(?:\((.+)\))?(?:\{.*\})?$/.exec(text) ?? [];
  const marker = suffix?.toUpperCase();
  const isMarked = marker === "ID" || NON_PROPERTY_MARKERS.includes(marker) || declaredType(marker ?? "") !== undefined;
  return isMarked ? { text, name: name.trim(), marker, idSpace } : { text, name: text };
}

function idColumn(role: IdRole, headings: readonly Heading[], options: CsvOptions): IdColumn | undefined {
  const given = options.get(role);
  const position =
    given === undefined ? headings.findIndex(({ marker }) => marker === MARKERS[role]) : positionOf(given, headings);
  if (position < 0) return undefined;
  const { idSpace } = headings[position];
  return { position, prefix: options.get(`${role}Prefix`) ?? (idSpace === undefined ? "" : `${idSpace}:`) };
}

function typeOverrides(headings: readonly Heading[], list = ""): Map<number, DeclaredType> {
  const entries = list.split(",").filter((entry) => entry.trim() !== "");
  return new Map(
    entries.map((entry) => {
      const colon = entry.lastIndexOf(":");
      const type = declaredType(
        entry
          .slice(colon + 1)
          .trim()
          .toUpperCase(),
      );
      if (colon < 0 || type === undefined)
        throw badRequest(
          `Cannot read ${excerpt(entry)} in the option types`,
          undefined,
          "Write COLUMN:TYPE, as in zip:STRING.",
        );
      return [positionOf(entry.slice(0, colon), headings), type];
    }),
  );
}

/** An exact name wins over one that differs in case or spaces, and either over a position. */
function positionOf(column: string, headings: readonly Heading[]): number {
  const matching = (same: (name: string) => boolean): number[] =>
    [...headings.keys()].filter((at) => same(headings[at].name) || same(headings[at].text));
  const exact = matching((name) => name === column);
  const found = exact.length > 0 ? exact : matching((name) => folded(name) === folded(column));
  if (found.length > 1) {
    throw badRequest(
      `The header repeats ${excerpt(column)}`,
      undefined,
      `Give its position instead: ${found.map((at) => at + 1).join(" or ")}.`,
    );
  }
  if (found.length === 1) return found[0];
  if (/^\d+$/.test(column) && Number(column) >= 1 && Number(column) <= headings.length) return Number(column) - 1;
  const names = headings.map(({ text }) => text);
  throw badRequest(
    `The header has no column ${excerpt(column)}`,
    undefined,
    didYouMean(column, names) ?? `It has: ${excerpt(names.join(", "))}`,
  );
}

function folded(name: string): string {
  return name.toLowerCase().replace(/[\s_]+/g, "");
}
