import { itemTypeOf, structFields } from "../client/decode.ts";
import type { GraphInfo, LabelInfo } from "../client/index.ts";

/** How a row holds a property: as the client decodes it with `exact`, or as plain JSON. */
export type ValueForm = "exact" | "plain";

const NOT_NULL = " NOT NULL";
const TEXTUAL_TYPES = ["NUMERIC", "DATE", "TIME", "DATETIME", "TIMESTAMP", "INTERVAL"];

/** By the name of the type, less what follows it in angle brackets. */
const SCALARS: Readonly<Record<string, Readonly<Record<ValueForm, string>>>> = {
  BOOL: { exact: "boolean", plain: "boolean" },
  STRING: { exact: "string", plain: "string" },
  INT64: { exact: "number | bigint", plain: "number | string" },
  FLOAT64: { exact: 'number | gql.TypedValue<"FLOAT64">', plain: 'number | "NaN" | "Infinity" | "-Infinity"' },
  BYTES: { exact: "Uint8Array", plain: "string" },
  JSON: { exact: 'gql.TypedValue<"JSON">', plain: "unknown" },
  PROTO: { exact: 'gql.TypedValue<"PROTO">', plain: "unknown" },
  ENUM: { exact: 'gql.TypedValue<"ENUM">', plain: "string | number" },
  ...Object.fromEntries(TEXTUAL_TYPES.map((type) => [type, { exact: `gql.TypedValue<"${type}">`, plain: "string" }])),
};

/** A TypeScript module with a type for each label. It depends on the schema alone, so it changes only with that. */
export function typeDeclarations(graph: GraphInfo, form: ValueForm): string {
  const taken = new Set(["Nodes", "Edges", "Uint8Array"]);
  const named = graph.labels
    .toSorted((a, b) => compareText(b.kind, a.kind) || compareText(a.name, b.name))
    .map((label) => ({ label, name: freeName(label, taken) }));
  const byLabel = (kind: LabelInfo["kind"]): string =>
    block(
      named.filter(({ label }) => label.kind === kind).map(({ label, name }) => `${keyText(label.name)}: ${name};`),
    );
  return `${[
    `// Written by durable-gql types, from the graph ${graph.name}.
// These fit rows that are read ${form === "exact" ? "with" : "without"} \`exact: true\`.
import type * as gql from "durable-gql/client";`,
    // An interface would not pass for a `Row`, so a label's type could not be given where any `Node` is taken.
    ...named.map(
      ({ label, name }) => `export type ${name}Properties = ${block(propertyLines(label, graph, form))};
export type ${name} = gql.${label.kind === "node" ? "Node" : "Edge"}<${name}Properties>;`,
    ),
    `export interface Nodes ${byLabel("node")}`,
    `export interface Edges ${byLabel("edge")}`,
  ].join("\n\n")}\n`;
}

/** A property is optional unless a constraint requires it. A constraint also knows its type better than the schema. */
function propertyLines(label: LabelInfo, graph: GraphInfo, form: ValueForm): string[] {
  const constraints = graph.constraints.filter((each) => each.kind === label.kind && each.label === label.name);
  const required = constraints.flatMap(({ rule, properties }) => (["notNull", "key"].includes(rule) ? properties : []));
  const types = new Map([
    ...required.map((name) => [name, ["ANY"]] as [string, string[]]),
    ...label.properties.map(({ name, type }) => [name, [type]] as [string, string[]]),
  ]);
  for (const { properties, type } of constraints) if (type !== undefined) types.set(properties[0], type.split(" | "));
  return [...types]
    .sort(([a], [b]) => compareText(a, b))
    .map(([name, choices]) => {
      const union = choices.map((type) => typeText(type, form)).join(" | ");
      return `${keyText(name)}${required.includes(name) ? "" : "?"}: ${union};`;
    });
}

function typeText(type: string, form: ValueForm): string {
  const item = itemTypeOf(type);
  if (item?.endsWith(NOT_NULL)) return `(${typeText(item.slice(0, -NOT_NULL.length), form)})[]`;
  if (item !== null) return `${item === "ANY" ? "unknown" : `(${nullableText(item, form)})`}[]`;
  const fields = structFields(type)?.map(([key, field]) => `${keyText(key)}: ${nullableText(field, form)}`);
  if (fields !== undefined) return fields.length === 0 ? "object" : `{ ${fields.join("; ")} }`;
  return SCALARS[type.split("<")[0]]?.[form] ?? "unknown";
}

/** Only a constraint says whether an item or a field is ever NULL. */
function nullableText(type: string, form: ValueForm): string {
  const text = typeText(type, form);
  return text === "unknown" ? text : `${text} | null`;
}

/** `HAS_TAG` becomes `HasTag`. A name that is taken gains the label's kind, and then a number. */
function freeName({ name, kind }: LabelInfo, taken: Set<string>): string {
  const words = (/[a-z]/.test(name) ? name : name.toLowerCase()).match(/[\p{L}\p{Nd}]+/gu) ?? [];
  const joined = words.map(([first, ...rest]) => first.toUpperCase() + rest.join("")).join("");
  const suffix = kind === "node" ? "Node" : "Edge";
  const base = /^\p{ID_Start}\p{ID_Continue}*$/u.test(joined)
    ? joined
    : suffix + joined.replace(/\P{ID_Continue}/gu, "");
  for (let attempt = 0; ; attempt++) {
    const free = attempt === 0 ? base : `${base}${suffix}${attempt === 1 ? "" : attempt}`;
    if (taken.has(free) || taken.has(`${free}Properties`)) continue;
    taken.add(free).add(`${free}Properties`);
    return free;
  }
}

function keyText(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name);
}

function block(lines: readonly string[]): string {
  return lines.length === 0 ? "{}" : `{\n${lines.map((line) => `  ${line}\n`).join("")}}`;
}

/** The same in every locale. */
function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}
