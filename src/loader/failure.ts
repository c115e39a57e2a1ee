import { DurableGqlError, type ErrorCode } from "../client/index.ts";
import { GqlError } from "../common/errors.ts";
import type { Source } from "./source.ts";
import type { Upload } from "./upload.ts";

/** Why a file was not loaded, whether the service or the loader found it, and how much of the file is in the graph. */
export class LoadFailure extends Error {
  readonly code: ErrorCode;
  readonly line: number | undefined;
  readonly hint: string | undefined;
  readonly outcome: string;

  constructor(cause: GqlError | DurableGqlError, outcome: string) {
    // The service counts lines from the start of a part, so the place is given apart from the message.
    super(
      cause.message.replace(/^Line \d+(:?) /, (_, colon) => (colon ? "" : "The line ")),
      { cause },
    );
    this.code = cause.code;
    this.line = cause instanceof GqlError ? cause.place?.line : cause.line;
    this.hint = cause.hint;
    this.outcome = outcome;
  }
}

/** Any error but a refusal is passed on as it is. */
export function asFailure(error: unknown, progress?: { source: Source; upload: Upload }): unknown {
  if (!(error instanceof GqlError || error instanceof DurableGqlError)) return error;
  return new LoadFailure(error, progress === undefined ? NOTHING : outcomeOf(progress.source, progress.upload));
}

const NOTHING = "Nothing of this file was committed.";

function outcomeOf({ isInOrder, place }: Source, { sent, lastLine, isInDoubt }: Upload): string {
  const lines = `${place === "line" ? "Lines" : "Rows"} 1 to ${lastLine}`;
  const kept =
    sent === 0 ? "" : `${isInOrder ? lines : `The first ${sent} elements, nodes before edges,`} were committed. `;
  const next = isInOrder ? `the part from ${place} ${lastLine + 1}` : "the next part";
  if (isInDoubt) return `${kept}Whether ${next} was committed is unknown.`;
  return sent === 0 ? NOTHING : `${kept}Nothing after them was committed.`;
}
