import assert from "node:assert/strict";
import { GqlError } from "../../src/common/errors.ts";
import type { LanguageCase } from "./language-file.ts";
import { MemoryGraph } from "./memory-graph.ts";
import { DESCRIPTOR_SET } from "./protos.ts";

export function graphFor(seed: string | undefined) {
  if (seed === "protos") return new MemoryGraph().registerProtos(DESCRIPTOR_SET);
  return seed === undefined ? new MemoryGraph() : MemoryGraph.fromSeed(seed);
}

/** Throws unless the case gives what it expects. */
export function checkCase(graph: MemoryGraph, { query, options: written, expected }: LanguageCase, optimize: boolean) {
  const options = { ...written, optimize };
  if (expected !== null && "code" in expected) {
    assert.throws(
      () => graph.query(query, options),
      (error) => checkError(error, expected),
    );
    return;
  }
  const { rows, columns, warnings } = graph.query(query, options);
  if (expected === null) return;
  const comparable = (all: unknown[][]) => {
    const texts = all.map((row) => JSON.stringify(row));
    return expected.ordered ? texts : texts.sort();
  };
  assert.deepEqual(comparable(rows), comparable(expected.rows));
  const listOf = (field: "name" | "type") => columns.map((column) => column[field]).join(", ");
  if (expected.columns !== undefined) assert.equal(listOf("name").trim(), expected.columns.trim());
  if (expected.types !== undefined) assert.equal(listOf("type"), expected.types);
  if (expected.warning !== undefined) assertIncludes(warnings.join("\n"), expected.warning);
}

function checkError(error: unknown, expected) {
  if (!(error instanceof GqlError)) throw error;
  assert.equal(error.code, expected.code, `Got ${error.code}: ${error.message}`);
  assertIncludes(`${error.message} ${error.hint ?? ""}`, expected.phrase);
  assert.equal(error.place && `${error.place.line}:${error.place.column}`, expected.place);
  return true;
}

function assertIncludes(text: string, phrase: string) {
  assert.ok(text.toLowerCase().includes(phrase.toLowerCase()), `Expected "${phrase}" in: ${text}`);
}
