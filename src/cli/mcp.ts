import { type ErrorBody, networkError } from "../client/errors.ts";
import { DurableGqlError } from "../client/index.ts";
import { pathSegment, type TransportOptions } from "../client/transport.ts";
import { isRecord } from "../display/values.ts";
import { type Command, type Invocation, print, UsageError } from "./command.ts";
import { describeError } from "./output.ts";
import { inputLines } from "./text.ts";

type Message = Record<string, unknown>;

/** JSON-RPC's codes. */
const ERROR = { parse: -32700, invalidRequest: -32600, server: -32000 } as const;
const VERSION_KEY = "io.modelcontextprotocol/protocolVersion";

export const mcpCommand: Command = {
  usage: "mcp [options]",
  summary:
    "Serve the tenant's MCP tools on standard input and output, for a desktop client.\n" +
    "The token decides which graphs they see, and whether they may write.",
  options: {},
  async run({ service, operands, options }: Invocation): Promise<void> {
    if (operands.length > 0) throw new UsageError("mcp takes only options");
    if (options.has("graph"))
      process.stderr.write("Warning: naming a graph does not keep the tools to it. A token for one graph does.\n");
    const relay = new Relay(service);
    const answer = async (line: string): Promise<void> => {
      const reply = await relay.answer(line);
      if (reply !== "") await print(`${reply}\n`);
    };
    // Calls overlap, so that one can be cancelled. Those under way at the end of the input keep the process alive.
    for await (const line of inputLines()) {
      if (line.trim() !== "") void answer(line);
    }
  },
};

/** Passes each message to the service's MCP route, so both transports offer the same tools under the same rules. */
class Relay {
  readonly #service: TransportOptions;
  readonly #running = new Map<unknown, AbortController>();

  constructor(service: TransportOptions) {
    this.#service = service;
  }

  /** The reply's JSON, or "" for a message that gets none. */
  async answer(line: string): Promise<string> {
    const message = parsed(line);
    if (message === undefined) return errorReply(null, ERROR.parse, "The line is not JSON");
    if (!isRecord(message)) return errorReply(null, ERROR.invalidRequest, "Send one JSON-RPC message on each line");
    if (message.method === "notifications/cancelled") this.#running.get(paramsOf(message).requestId)?.abort();
    // The service keeps no session and asks nothing, so it has no use for notifications or responses.
    if (message.id === undefined || message.method === undefined) return "";
    const controller = new AbortController();
    this.#running.set(message.id, controller);
    try {
      return await this.#post(line, message, controller.signal);
    } catch (cause) {
      if (controller.signal.aborted) return "";
      const report = describeError(networkError(cause, undefined) as DurableGqlError);
      process.stderr.write(report);
      return errorReply(message.id, ERROR.server, report.trimEnd());
    } finally {
      this.#running.delete(message.id);
    }
  }

  /** Never retried, since it may be a write. */
  async #post(body: string, message: Message, signal: AbortSignal): Promise<string> {
    const { url, tenant, token } = this.#service;
    const headers = {
      authorization: `Bearer ${token}`,
      "content-type": "application/json",
      accept: "application/json, text/event-stream",
      ...routingHeaders(message),
    };
    const route = `${url.replace(/\/+$/, "")}/v1/tenants/${pathSegment(tenant, "tenant")}/mcp`;
    const response = await fetch(route, { method: "POST", headers, body, signal });
    const text = await response.text();
    // Earlier revisions send the reply as a stream of one event.
    const reply = parsed(/(?:^|\n)data: ([^\n]*)/.exec(text)?.[1] ?? text);
    if (isRecord(reply) && reply.jsonrpc === "2.0") return JSON.stringify({ ...reply, id: message.id });
    if (isRecord(reply) && isRecord(reply.error)) throw new DurableGqlError(reply.error as unknown as ErrorBody);
    throw new Error(`HTTP ${response.status} ${response.statusText}`.trimEnd());
  }
}

/** From the revision 2026-07-28, a request over HTTP repeats these parts of its body as headers. */
function routingHeaders(message: Message): Record<string, string> {
  const { _meta: meta, name } = paramsOf(message);
  if (!isRecord(meta) || meta[VERSION_KEY] === undefined) return {};
  return {
    "mcp-protocol-version": encodeURI(String(meta[VERSION_KEY])),
    "mcp-method": encodeURI(String(message.method)),
    ...(typeof name === "string" && { "mcp-name": /^\w+$/.test(name) ? name : inBase64(name) }),
  };
}

function inBase64(text: string): string {
  return `=?base64?${Buffer.from(text).toString("base64")}?=`;
}

function paramsOf({ params }: Message): Message {
  return isRecord(params) ? params : {};
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function errorReply(id: unknown, code: number, message: string): string {
  return JSON.stringify({ jsonrpc: "2.0", id, error: { code, message } });
}
