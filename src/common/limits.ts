import { GqlError, type Place } from "./errors.ts";

const KIB = 1024;
const MIB = 1024 * KIB;

interface LimitDefinition {
  readonly standard: number;
  /** Completes "… is over the limit of N". */
  readonly subject: string;
  readonly advice: string;
}

/** Every limit. The Worker variable `LIMIT_QUERY_BYTES` sets `queryBytes`, and so on. */
export const LIMIT_DEFINITIONS = {
  // The parser's chart grows with the text, and shares the isolate's 128 MB.
  queryBytes: { standard: 256 * KIB, subject: "The query text", advice: "Send data as parameters or import it." },
  queryTokens: { standard: 20_000, subject: "The number of tokens", advice: "Send data as parameters or import it." },
  // Every phase recurses over the query's tree.
  nesting: { standard: 100, subject: "The nesting depth", advice: "Flatten the query or the value." },
  // Production's clock stands still during a query, so work is counted instead of timed.
  steps: { standard: 100_000_000, subject: "The number of steps", advice: "Narrow the pattern or add a LIMIT." },
  queryMemoryBytes: {
    standard: 32 * MIB,
    subject: "The query's working memory",
    advice: "Sort, group or collect fewer rows.",
  },
  isolateMemoryBytes: {
    standard: 48 * MIB,
    subject: "The working memory of all running queries",
    advice: "Retry when other queries have ended.",
  },
  valueBytes: { standard: 8 * MIB, subject: "The size of a value", advice: "Build a smaller string or array." },
  // A key and its value must fit in 2 MB.
  elementBytes: { standard: MIB, subject: "The size of an element", advice: "Keep large blobs outside the graph." },
  cacheBytes: { standard: 40 * MIB, subject: "The page cache", advice: "Read less at once." },
} satisfies Record<string, LimitDefinition>;

export type LimitName = keyof typeof LIMIT_DEFINITIONS;
export type Limits = Readonly<Record<LimitName, number>>;

export const DEFAULT_LIMITS = Object.fromEntries(
  Object.entries(LIMIT_DEFINITIONS).map(([name, definition]) => [name, definition.standard]),
) as Limits;

export function limitVariable(name: LimitName): string {
  return `LIMIT_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}

export function limitExceeded(name: LimitName, limits: Limits, place?: Place): GqlError {
  const { subject, advice } = LIMIT_DEFINITIONS[name];
  return new GqlError("limit_exceeded", `${subject} is over the limit ${name} (${limits[name]})`, {
    place,
    limit: name,
    hint: `${advice} The Worker variable ${limitVariable(name)} sets this limit.`,
  });
}
