import { DurableGqlError, type ErrorBody, networkError } from "./errors.ts";

export interface TransportOptions {
  /** Where the service is, such as `https://graph.example.com`. */
  readonly url: string;
  readonly token: string;
  readonly tenant: string;
  /** How often to repeat a request that is safe to repeat. 3 when left out. */
  readonly retries?: number;
  /** Stands in for the global `fetch`, as a service binding's can. */
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

/** What `fetch` takes as a body. Node.js's types have no global name for it. */
export type RequestBody = NonNullable<RequestInit["body"]>;

export interface Call {
  readonly method: "GET" | "POST" | "PUT" | "DELETE";
  /** Below the tenant, or with `isAboveTenant` below the list of tenants. */
  readonly path: string;
  readonly isAboveTenant?: boolean;
  readonly body?: RequestBody;
  readonly headers?: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal;
  /** Whether sending it twice does no more than sending it once. */
  readonly repeatable: boolean;
}

const PASSING_STATUSES: ReadonlySet<number> = new Set([429, 502, 503, 504]);
const FIRST_DELAY_MS = 100;
const LONGEST_DELAY_MS = 30_000;

/** Sends a call, and gives what `read` makes of a successful reply. A reply that breaks off in `read` is retried too. */
export async function send<Reply>(
  options: TransportOptions,
  call: Call,
  read: (response: Response) => Promise<Reply>,
): Promise<Reply> {
  const { method, body, signal } = call;
  if (typeof options.url !== "string")
    throw new TypeError(`The client's url is ${options.url}. Give the service's URL`);
  const tenant = call.isAboveTenant ? "" : `/${pathSegment(options.tenant, "tenant")}`;
  const url = `${options.url.replace(/\/+$/, "")}/v1/tenants${tenant}${call.path}`;
  const headers = { ...call.headers, authorization: `Bearer ${options.token}` };
  // Node.js sends a streamed body only with `duplex`.
  const init = { method, headers, body, signal, ...(body instanceof ReadableStream && { duplex: "half" as const }) };
  const request = options.fetch ?? fetch;
  const retries = call.repeatable ? (options.retries ?? 3) : 0;
  for (let attempt = 0; ; attempt++) {
    let askedDelay = 0;
    try {
      const response = await request(url, init);
      if (response.ok) return await read(response);
      askedDelay = 1000 * Number(response.headers.get("retry-after")) || 0;
      throw await errorIn(response);
    } catch (cause) {
      const error = networkError(cause, signal);
      if (attempt >= retries || askedDelay > LONGEST_DELAY_MS || !mayPass(error)) throw error;
    }
    await backOff(attempt, askedDelay, signal);
  }
}

export function backOff(attempt: number, askedDelay: number, signal: AbortSignal | undefined): Promise<void> {
  const delay = Math.min(FIRST_DELAY_MS * 2 ** attempt, LONGEST_DELAY_MS) * (0.5 + Math.random() / 2);
  return pause(Math.max(askedDelay, delay), signal);
}

export function jsonBody(content: object): Pick<Call, "body" | "headers"> {
  return { body: JSON.stringify(content), headers: { "content-type": "application/json" } };
}

/** A URL reads dots alone as steps up its path, encoded or not. `DELETE` would then take what the step leads to. */
export function pathSegment(text: string | undefined, subject: string): string {
  if (!text || /^\.+$/.test(text)) throw new TypeError(`Name a ${subject}, in the call or in the client's options`);
  return encodeURIComponent(text);
}

export function mayPass(error: unknown): boolean {
  return error instanceof DurableGqlError && (error.status === undefined || PASSING_STATUSES.has(error.status));
}

/** A proxy in front of the service may answer in its own words. */
async function errorIn(response: Response): Promise<DurableGqlError> {
  const { status, statusText } = response;
  const reply = (await response.json().catch(() => null)) as { readonly error?: ErrorBody } | null;
  const foreign: ErrorBody = { code: "network", message: `The reply was HTTP ${status} ${statusText}`.trimEnd() };
  return new DurableGqlError(typeof reply?.error?.code === "string" ? reply.error : foreign, { status });
}

function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    }, milliseconds);
    signal?.addEventListener("abort", abort, { once: true });
  });
}
