import { GqlError, type Place } from "./errors.ts";

const KIB = 1024;
const MIB = 1024 * KIB;

interface LimitDefinition {
  readonly standard: number;
  /** Completes "… is over the limit of N". */
  readonly subject: string;
  /** It must hold for any request. `engine/limit-hints.ts` says more where a statement's plan is known. */
  readonly advice: string;
}

/** Every limit. The Worker variable `LIMIT_QUERY_BYTES` sets `queryBytes`, and so on. */
export const LIMIT_DEFINITIONS = {
  // The parser's chart grows with the text, and shares the isolate's 128 MB.
  queryBytes: { standard: 256 * KIB, subject: "The query text", advice: "Send data as parameters or import it." },
  queryTokens: { standard: 20_000, subject: "The number of tokens", advice: "Send data as parameters or import it." },
  // Every phase recurses over the query's tree.
  nesting: {
    standard: 100,
    subject: "The nesting depth",
    advice: "Flatten the query or the value, or split a long chain of statements or operators.",
  },
  // A star, a named window or a CUBE makes many parts of a plan from a few words, and nesting multiplies them.
  planSize: {
    standard: 60_000,
    subject: "The size of the query's plan",
    advice: "Split the query, or name the columns that it needs in place of a *.",
  },
  // A batch can hold 8 MB of text, and the steps of its queries count none of this work.
  compileSteps: {
    standard: 50_000_000,
    subject: "The work of parsing and planning",
    advice: "Send data as parameters, or split the request.",
  },
  // Production's clock stands still during a query, so work is counted instead of timed.
  steps: { standard: 100_000_000, subject: "The number of steps", advice: "Do less in one request." },
  // An import has one request's CPU however long its body takes to arrive, and undoing it takes some too.
  importSteps: {
    standard: 150_000_000,
    subject: "The work of one import",
    advice: "Nothing was imported. Send the file in smaller parts, as the command durable-gql import does.",
  },
  // A graph's requests wait while a step of its upgrade runs. It never fails a request.
  upgradeSteps: { standard: 1_000_000, subject: "The work of one step of an upgrade", advice: "" },
  queryMemoryBytes: {
    standard: 32 * MIB,
    subject: "The query's working memory",
    advice: "Work on fewer rows at once.",
  },
  isolateMemoryBytes: {
    standard: 48 * MIB,
    subject: "The working memory of all running queries",
    advice: "Retry when other queries have ended.",
  },
  // Its working memory, parameters, plan, values, pages and reply together. More could never fit in `isolateBytes`.
  requestBytes: {
    standard: 72 * MIB,
    subject: "All the memory of the request",
    advice: "Send, build and ask for less at once.",
  },
  // All requests and caches together, on the heap and off it. The platform allows 128 MB.
  isolateBytes: {
    standard: 110_000_000,
    subject: "The memory of all requests under way",
    advice: "Retry when other requests have ended.",
  },
  // It never fails a request by itself.
  idleHolderMs: { standard: 2000, subject: "The time that memory may lie idle while it is wanted", advice: "" },
  // Sorts, groups and writes that outgrow their memory go on in the graph's storage. With 0 they are refused instead.
  spillBytes: {
    standard: 1024 * MIB,
    subject: "The size of the rows that the query has spilled to storage",
    advice: "Sort or group fewer rows, or narrower ones.",
  },
  valueBytes: { standard: 8 * MIB, subject: "The size of a value", advice: "Build a smaller string or array." },
  // A key and its value must fit in 2 MB.
  elementBytes: { standard: MIB, subject: "The size of an element", advice: "Keep large blobs outside the graph." },
  cacheBytes: { standard: 40 * MIB, subject: "The page cache", advice: "Read less at once." },
  // A transaction that holds more than this writes its pages early, behind an undo journal. It never fails a request.
  transactionBytes: { standard: 16 * MIB, subject: "A transaction's memory", advice: "Write less at once." },
  // They divide `transactionBytes`. With too little each, they would read a page from storage for every line.
  largeImports: { standard: 2, subject: "The number of large imports under way", advice: "Retry when one has ended." },
  // Old pages that open streams need move from memory to storage past this. It never fails a request.
  snapshotBytes: { standard: 4 * MIB, subject: "The memory of old pages", advice: "Read streams promptly." },
  // The platform's limit is 10 GB. A full object is reset by every write, and a delete needs room for its journal.
  graphBytes: {
    standard: 9_000_000_000,
    subject: "The size of the graph",
    advice: "Reads and deletes still work. Delete elements, or split the graph.",
  },
  // The catalogue is read when an object wakes and written by every commit, so all that it lists is bounded.
  schemaBytes: {
    standard: 256 * KIB,
    subject: "The size of the graph's labels, property names and types",
    advice: "Keep data in property values, not in names.",
  },
  labelSets: {
    standard: 2048,
    subject: "The number of different label combinations",
    advice: "Keep data in property values, not in labels.",
  },
  propertyNames: {
    standard: 4096,
    subject: "The number of different property names",
    advice: "Keep varying keys inside a JSON property.",
  },
  nameLength: { standard: 256, subject: "The length of a name", advice: "Use a shorter name." },
  // Every write visits each index and constraint.
  indexes: { standard: 128, subject: "The number of indexes and constraints", advice: "Drop one that is not used." },
  // Ids and index keys are stored whole in pages that must hold many of them.
  idLength: { standard: 1024, subject: "The length of an _id", advice: "Use a shorter id, such as a hash." },
  indexKeyBytes: { standard: 4 * KIB, subject: "The size of an indexed value", advice: "Index a hash or a prefix." },
  // A line is parsed whole. Escapes and type tags can make it several times the size of its element.
  importLineBytes: { standard: 8 * MIB, subject: "The length of a line", advice: "Put one element on each line." },
  // A body is parsed whole. Imports are streamed, and have only the platform's limit.
  bodyBytes: { standard: 8 * MIB, subject: "The request body", advice: "Send it in parts, or import it." },
  // A body stays in memory until its reply is made.
  isolateBodyBytes: {
    standard: 24 * MIB,
    subject: "The size of all request bodies under way",
    advice: "Retry when other requests have ended.",
  },
  // Parsed JSON takes far more room than its text. An array or an object counts as four values.
  parameterValues: {
    standard: 500_000,
    subject: "The number of values in the parameters or the line",
    advice: "Send them in parts.",
  },
  batchStatements: { standard: 1000, subject: "The number of statements", advice: "Send several batches." },
  // It crosses one RPC of at most 32 MiB, at up to two bytes a character.
  resultBytes: {
    standard: 12 * MIB,
    subject: "The size of the result",
    advice: "Return fewer rows or smaller values.",
  },
  // Each holds a snapshot and its query's working memory.
  openStreams: { standard: 32, subject: "The number of open streams on this graph", advice: "Close some, and retry." },
  streamIdleMs: { standard: 30_000, subject: "The time that a stream stood still", advice: "Read and send promptly." },
  // Writes wait in turn behind an import. Past this they answer 503.
  writerWaitMs: { standard: 20_000, subject: "The wait for an import to end", advice: "Retry later." },
  // A read at the edge that needs more than these goes to the object instead. They never fail a request.
  edgeSteps: { standard: 500_000, subject: "The number of steps at the edge", advice: "" },
  edgeRounds: { standard: 12, subject: "The number of pulls for one read", advice: "" },
  edgeBytes: { standard: 4 * MIB, subject: "The size of the pages pulled for one read", advice: "" },
  // An MCP tool's result goes into a model's context. A longer one is cut, so they never fail a request.
  mcpRows: { standard: 200, subject: "The number of rows in a tool's result", advice: "" },
  mcpBytes: { standard: 50 * KIB, subject: "The size of a tool's result", advice: "" },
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
    hint: hintFor(name, advice),
  });
}

export function withAdvice({ code, message, place }: GqlError, name: LimitName, advice: string): GqlError {
  return new GqlError(code, message, { place, limit: name, hint: hintFor(name, advice) });
}

function hintFor(name: LimitName, advice: string): string {
  return `${advice} The Worker variable ${limitVariable(name)} sets this limit.`;
}

/** How much memory each unit of a limit can stand for. */
const MEMORY_PER_UNIT = {
  cacheBytes: 1,
  queryMemoryBytes: 1,
  isolateMemoryBytes: 1,
  isolateBodyBytes: 1,
  snapshotBytes: 1,
  transactionBytes: 3,
  resultBytes: 4,
  bodyBytes: 4,
  valueBytes: 4,
  importLineBytes: 4,
  parameterValues: 64,
} satisfies Partial<Limits>;

const raisedBytes = new WeakMap<Limits, number>();

/** A total, with room for the limits within it that have been raised. Otherwise raising one would have no effect. */
export function memoryTotal(name: "isolateBytes" | "requestBytes", limits: Limits): number {
  let raised = raisedBytes.get(limits);
  if (raised === undefined) {
    const parts = Object.entries(MEMORY_PER_UNIT) as [LimitName, number][];
    raised = parts.reduce((sum, [part, bytes]) => sum + bytes * Math.max(0, limits[part] - DEFAULT_LIMITS[part]), 0);
    raisedBytes.set(limits, raised);
  }
  return limits[name] + raised;
}
