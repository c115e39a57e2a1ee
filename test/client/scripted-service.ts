import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

type Answer = (response: ServerResponse) => void;

/** A loopback server that gives these answers in turn, repeats the last, and records what it was sent. */
export async function scriptedService(...answers: Answer[]) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const body = (await buffer(request)).toString();
    requests.push({ method, url, headers, body });
    answers[Math.min(requests.length, answers.length) - 1](response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

export function reply(body: unknown, status = 200): Answer {
  return (response) => response.writeHead(status).end(JSON.stringify(body));
}

export function lines(...entries: unknown[]): Answer {
  return (response) => response.end(entries.map((entry) => `${JSON.stringify(entry)}\n`).join(""));
}

export const hangUp: Answer = (response) => response.destroy();
