// The columns of SHOW INDEXES and SHOW CONSTRAINTS, in this product's style and in that of Neo4j 5.
import type { DialectRules } from "../../common/dialect.ts";
import { allowedTypesText } from "../../storage/catalog/type-constraints.ts";
import { type ConstraintDefinition, type IndexDefinition, labelsOf } from "../../storage/graph.ts";
import { ANY, arrayOf, FLOAT64, STRING, type Type } from "../../values/type.ts";
import { float64, StructValue, type Value } from "../../values/value.ts";

export interface ShownColumn<Item> {
  readonly name: string;
  readonly type: Type;
  of(item: Item): Value;
}

export type ColumnsByStyle<Item> = Readonly<Record<DialectRules["shownColumns"], readonly ShownColumn<Item>[]>>;

type Definition = Omit<IndexDefinition, "method">;

/** Neo4j's, for which nothing is kept here. */
export const UNSUPPORTED_COLUMNS = ["id", "indexProvider", "lastRead", "readCount", "trackedSince", "createStatement"];

const RULE_NAMES = { unique: "UNIQUE", notNull: "NOT NULL", key: "KEY" } as const;
const ENTITY_TYPES = { node: "NODE", edge: "RELATIONSHIP" } as const;
const INDEX_TYPES = { btree: "RANGE", text: "FULLTEXT", vector: "VECTOR" } as const;
const CONSTRAINT_TYPES = {
  unique: "UNIQUENESS",
  notNull: "PROPERTY_EXISTENCE",
  key: "KEY",
  type: "PROPERTY_TYPE",
} as const;

const NAME: ShownColumn<Definition> = { name: "name", type: STRING, of: ({ name }) => name };
const PROPERTIES: ShownColumn<Definition> = { name: "properties", type: arrayOf(STRING), of: (it) => it.properties };

export const DEFINITION_COLUMNS: readonly ShownColumn<Definition>[] = [
  NAME,
  { name: "kind", type: STRING, of: ({ kind }) => kind },
  { name: "label", type: STRING, of: (definition) => labelsOf(definition).join("|") },
  PROPERTIES,
];

const TARGET_COLUMNS: readonly ShownColumn<Definition>[] = [
  { name: "entityType", type: STRING, of: ({ kind }) => ENTITY_TYPES[kind] },
  { name: "labelsOrTypes", type: arrayOf(STRING), of: labelsOf },
  PROPERTIES,
];

export function indexColumns(constraints: readonly ConstraintDefinition[]): ColumnsByStyle<IndexDefinition> {
  const constraintNames = new Set(constraints.map(({ name }) => name));
  return {
    gql: [
      ...DEFINITION_COLUMNS,
      { name: "method", type: STRING, of: ({ method }) => method },
      { name: "options", type: ANY, of: ({ options }) => (options ? recordOf(options) : null) },
    ],
    neo4j: [
      NAME,
      // An index is built by the statement that creates it, or not at all.
      { name: "state", type: STRING, of: () => "ONLINE" },
      { name: "populationPercent", type: FLOAT64, of: () => float64(100) },
      { name: "type", type: STRING, of: ({ method }) => INDEX_TYPES[method] },
      ...TARGET_COLUMNS,
      { name: "owningConstraint", type: STRING, of: ({ name }) => (constraintNames.has(name) ? name : null) },
      { name: "options", type: ANY, of: (index) => recordOf({ indexConfig: indexConfigOf(index) }) },
      { name: "failureMessage", type: STRING, of: () => "" },
    ],
  };
}

export const CONSTRAINT_COLUMNS: ColumnsByStyle<ConstraintDefinition> = {
  gql: [...DEFINITION_COLUMNS, { name: "rule", type: STRING, of: ruleText }],
  neo4j: [
    NAME,
    { name: "type", type: STRING, of: constraintType },
    ...TARGET_COLUMNS,
    { name: "ownedIndex", type: STRING, of: ({ name, rule }) => (rule === "unique" || rule === "key" ? name : null) },
    { name: "propertyType", type: STRING, of: (it) => (it.rule === "type" ? allowedTypesText(it) : null) },
  ],
};

function indexConfigOf({ options }: IndexDefinition): Value {
  return recordOf({
    ...(options?.dimensions !== undefined && { "vector.dimensions": options.dimensions }),
    ...(options?.distance_type !== undefined && { "vector.similarity_function": options.distance_type }),
  });
}

/** What follows IS in the statement that creates it. */
function ruleText(constraint: ConstraintDefinition): string {
  return constraint.rule === "type" ? `TYPED ${allowedTypesText(constraint)}` : RULE_NAMES[constraint.rule];
}

function constraintType({ kind, rule }: ConstraintDefinition): string {
  return kind === "node" && rule === "unique" ? "UNIQUENESS" : `${ENTITY_TYPES[kind]}_${CONSTRAINT_TYPES[rule]}`;
}

function recordOf(fields: Readonly<Record<string, Value>>): StructValue {
  return new StructValue(Object.keys(fields), Object.values(fields));
}
