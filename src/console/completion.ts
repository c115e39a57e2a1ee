import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import type { GraphInfo } from "../client/index.ts";
import { quotedName } from "../display/values.ts";
import { VOCABULARY } from "./vocabulary.ts";

const { keywords, functions, procedures } = VOCABULARY;

const WORDS: readonly Completion[] = [
  ...keywords.map((label) => ({ label, type: "keyword" })),
  ...functions.filter((name) => !keywords.includes(name)).map((label) => ({ label, type: "function", boost: -1 })),
];
const PROCEDURES: readonly Completion[] = procedures.map(({ name, summary }) => ({
  label: name,
  type: "method",
  info: summary.replaceAll("`", ""),
}));

/** Procedures after CALL, labels after a colon, properties after a dot, and otherwise the language's words too. */
export function completionsAt(context: CompletionContext, schema: GraphInfo | null): CompletionResult | null {
  const call = context.matchBefore(/\bCALL\s+[\w.]+/i);
  if (call !== null) return { from: call.from + call.text.search(/[\w.]+$/), options: PROCEDURES };
  const typed = context.matchBefore(/[:.$@]\w*|\w+/);
  if (typed === null || /^[$@]|^\.?\d/.test(typed.text)) return null;
  if (typed.text.startsWith(":")) return { from: typed.from + 1, options: namesOf(schema?.labels, "class") };
  const properties = namesOf(schema?.properties, "property");
  if (typed.text.startsWith(".")) return { from: typed.from + 1, options: properties };
  if (typed.text.length < 2 && !context.explicit) return null;
  return { from: typed.from, options: [...WORDS, ...properties] };
}

function namesOf(named: readonly { name: string }[] | undefined, type: string): Completion[] {
  return [...new Set(named?.map(({ name }) => name))].map((label) => ({ label, type, apply: quotedName(label) }));
}
