import { DurableGqlError } from "../client/index.ts";
import { describeChanges } from "../display/rows.ts";
import { LoadFailure } from "../loader/index.ts";
import type { Answer } from "./answer.ts";
import { byId, counted, element } from "./dom.ts";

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

export function say(messages: readonly string[], className = ""): void {
  byId("messages").replaceChildren(...paragraphs(messages, className));
}

export function showStatus(text: string): void {
  byId("status").textContent = text;
}

export function showOutcome({ columns, rows, warnings, stats }: Answer, milliseconds: number): void {
  const size = counted(rows.length, "row");
  const time = `${Math.round(milliseconds).toLocaleString()} ms`;
  if (stats === undefined) {
    showStatus(`The first ${size} · ${time}`);
    say([`Stopped after ${size}, which is all that this page holds. The durable-gql command can save any number.`]);
    return;
  }
  const { steps, storageReads, storageWrites } = stats;
  const keys = `${counted(storageReads, "key")} read${storageWrites > 0 ? `, ${storageWrites} written` : ""}`;
  const outcome = [...(columns.length > 0 ? [size] : []), ...describeChanges(stats)];
  showStatus([...outcome, time, counted(steps, "step"), keys].join(" · "));
  say(warnings);
}

/** Shows why some work failed, unless it was cancelled. */
export async function attempt(work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (error instanceof DOMException && error.name === "AbortError") return;
    showStatus("");
    say(wordsFor(error), "error");
  }
}
