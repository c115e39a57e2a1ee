import { once } from "node:events";
import type { Client } from "../client/index.ts";
import type { TransportOptions } from "../client/transport.ts";

export interface OptionSpec {
  /** What its value is called in the help. A flag has none. */
  readonly value?: string;
  readonly short?: string;
  readonly help: string;
}

export interface Invocation {
  readonly client: Client;
  /** The same client, for another tenant. */
  clientFor(tenant: string): Client;
  /** For a command that makes its own requests. */
  readonly service: TransportOptions;
  readonly operands: readonly string[];
  /** A flag that is set has "". */
  readonly options: ReadonlyMap<string, string>;
}

interface Help {
  readonly usage: string;
  readonly summary: string;
  readonly options: Readonly<Record<string, OptionSpec>>;
}

export interface Command extends Help {
  run(invocation: Invocation): Promise<void>;
}

/** A command that works in the user's project, and needs no service to connect to. */
export interface ProjectCommand extends Help {
  runInProject(invocation: Pick<Invocation, "operands" | "options">): Promise<void>;
}

/** The command line is wrong, and nothing was sent. */
export class UsageError extends Error {}

/** A failure that needs no more words than its message. */
export class Failure extends Error {}

export function choice<Name extends string>(
  { options }: Pick<Invocation, "options">,
  option: string,
  allowed: readonly Name[],
): Name | undefined {
  const given = options.get(option);
  if (given === undefined || allowed.includes(given as Name)) return given as Name | undefined;
  throw new UsageError(`--${option} is one of ${allowed.join(", ")}, not ${given}`);
}

export function positiveNumber({ options }: Invocation, option: string): number | undefined {
  const given = options.get(option);
  if (given === undefined) return undefined;
  if (Number(given) > 0) return Number(given);
  throw new UsageError(`--${option} needs a number above 0, not ${given}`);
}

export function requireGraph({ options }: Invocation): void {
  if (!options.has("graph")) throw new UsageError("Name a graph with --graph");
}

/** Waits for a slow reader, which in turn holds the query back. */
export async function print(text: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}
