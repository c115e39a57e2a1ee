import { DurableGqlError } from "../client/index.ts";
import { LoadFailure } from "../loader/index.ts";
import { element } from "./dom.ts";

export function wordsFor(error: unknown): string[] {
  const { message } = error as Error;
  if (error instanceof DurableGqlError) return [message, error.hint ?? ""].filter(Boolean);
  if (!(error instanceof LoadFailure)) return [message];
  const { line, hint = "", outcome } = error;
  return [line === undefined ? message : `Line ${line}: ${message}`, `${hint} ${outcome}`.trim()];
}

export function paragraphs(messages: readonly string[], className = ""): HTMLElement[] {
  return messages.map((message) => element("p", { className }, message));
}
