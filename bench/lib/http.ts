import { Agent, request } from "node:http";

const agent = new Agent({ keepAlive: true });

/** workerd closes an idle connection after five seconds, and this process misses that while it is busy. */
const LONGEST_IDLE_MS = 2000;
let lastReplyAt = 0;

/** A reply other than 200. */
export class Refusal extends Error {
  readonly status: number;
  readonly body: string;

  constructor(url: string, status: number, body: string) {
    super(`${url} answered ${status}: ${body}`);
    this.status = status;
    this.body = body;
  }
}

/** A bare request: `fetch` adds more to a round trip than a hot query takes. */
export function send(
  method: string,
  url: string,
  body: string | Uint8Array,
  headers: Record<string, string>,
): Promise<string> {
  if (performance.now() - lastReplyAt > LONGEST_IDLE_MS) closeIdleConnections();
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { method, agent, headers }, (reply) => {
      const chunks: Buffer[] = [];
      reply.on("data", (chunk) => chunks.push(chunk));
      reply.on("error", reject);
      reply.on("end", () => {
        lastReplyAt = performance.now();
        const text = Buffer.concat(chunks).toString();
        if (reply.statusCode === 200) resolve(text);
        else reject(new Refusal(url, reply.statusCode ?? 0, text));
      });
    });
    outgoing.on("error", reject);
    outgoing.end(body);
  });
}

export function post(url: string, body: string | Uint8Array, headers: Record<string, string> = {}): Promise<string> {
  return send("POST", url, body, headers);
}

/** Short enough for a table's cell. */
export function reasonFor(error: unknown): string {
  if (!(error instanceof Refusal)) return String(error).split("\n")[0];
  const message = /"message":"((?:[^"\\]|\\.)*)"/.exec(error.body)?.[1];
  return `${error.status} ${message ?? error.body.split("\n")[0]}`;
}

function closeIdleConnections(): void {
  for (const socket of Object.values(agent.freeSockets).flat()) socket?.destroy();
}
