// Writes docs/functions.md from the registry: `npm run docs:functions`. A test fails when the page is out of date.
import { writeFileSync } from "node:fs";
import { DIALECTS } from "../src/common/dialect.ts";
import { existsIn, type FunctionDeclaration, type Signature } from "../src/functions/declare.ts";
import { FAMILIES } from "../src/functions/families.ts";
import { displayName, parametersText, typeText } from "../src/functions/resolve/describe.ts";
import { WINDOW_FUNCTION_NAMES } from "../src/functions/window/index.ts";
import { describeColumns, describeParameters } from "../src/procedures/describe.ts";
import { PROCEDURES } from "../src/procedures/index.ts";
import type { Procedure } from "../src/procedures/procedure.ts";

export const REFERENCE_FILE = new URL("../docs/functions.md", import.meta.url);

const INTRODUCTION = `# Functions

[GQL](gql.md), [Cypher](cypher.md) and [SQL](sql.md) share these functions. \`npm run docs:functions\` writes this page from
their declarations. In \`cypher\`, a signature under [Cypher](#cypher) takes the place of one that it overlaps.

- A NULL argument gives NULL, except in the conditional functions and those that build JSON. Aggregates skip NULLs, unless their
  description says otherwise, and all work with \`OVER\`.
- \`SAFE.NAME(…)\` gives NULL in place of the function's own error. It never hides a \`limit_exceeded\`.
- When a property's type is not known before the run, each row's value picks the signature.
- In a signature, \`T\` is any one type, \`[…]\` is optional, and \`part\` is a date part such as \`DAY\`, \`ISOWEEK\` or \`WEEK(MONDAY)\`.
  Where no result type is shown, it follows from the arguments.
- Strings count code points. Regular expressions are RE2, of at most 4,096 characters. JSON nests at most 500 deep.
- Times have microseconds, in the years 1 to 9999. A function with no time zone argument uses the request's \`timeZone\`.
  NANOSECOND and PICOSECOND work where nothing finer than a microsecond would be lost.
- The JSON converters to 32-bit and unsigned types keep those types' ranges, but give an INT64 or a FLOAT64.
- [Full-text search](search.md), [protocol buffers](protos.md) and [differential privacy](privacy.md) have functions of their
  own, on their pages.
- \`ZONED_TIME\`, \`SESSION_USER\`, the network, sketch and encryption families (such as \`NET.HOST\` and \`HLL_COUNT.INIT\`) and the
  functions of types that the engine lacks (32-bit and unsigned numbers, BIGNUMERIC, RANGE, GEOGRAPHY, UUID) answer \`unsupported\`.
  So do the GQL vendor extensions that are not listed here, such as \`TABLE\`, \`POINT\` and \`TOMAP\`.`;

const code = (text: string): string => `\`${text}\``;

function signatureText(form: Signature): string {
  const result = typeof form.returns === "function" ? "" : ` → ${typeText(form.returns)}`;
  const dialects = DIALECTS.filter((dialect) => existsIn(form, dialect));
  const only = dialects.length === DIALECTS.length ? "" : ` (${dialects.join(", ")})`;
  return code(`(${parametersText(form)})${result}`) + only;
}

function row({ names, overloads, summary }: FunctionDeclaration): string {
  const shown = names.map((name) => code(name.startsWith("$") ? displayName(name) : name));
  const cells = [shown.join(", "), overloads.map(signatureText).join("<br>"), summary];
  return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
}

function procedureRow(procedure: Procedure): string {
  const { name, summary } = procedure;
  const yielded = describeColumns(procedure).map(code).join(", ");
  return `| ${code(name)} | ${code(`(${describeParameters(procedure)})`)} | ${yielded} | ${summary} |`;
}

export function functionReference(): string {
  const sections = FAMILIES.map(({ title, functions }) =>
    [`## ${title}\n`, "| Name | Signatures | Description |", "| --- | --- | --- |", ...functions.map(row)].join("\n"),
  );
  const windows = `## Window\n\n${WINDOW_FUNCTION_NAMES.map(code).join(", ")}. They need \`OVER\`: see [SQL](sql.md).`;
  const procedures = [
    "## Procedures\n",
    "GQL runs one as `CALL name(…) YIELD column`, and SQL as `FROM name(…)`. Arguments go by position or by name,",
    "but those of the [algorithms](algorithms.md) only by name. `SHOW PROCEDURES` gives this list.\n",
    "| Name | Arguments | Columns | Description |",
    "| --- | --- | --- | --- |",
    ...PROCEDURES.map(procedureRow),
  ].join("\n");
  return `${[INTRODUCTION, ...sections, windows, procedures].join("\n\n")}\n`;
}

if (import.meta.main) writeFileSync(REFERENCE_FILE, functionReference());
