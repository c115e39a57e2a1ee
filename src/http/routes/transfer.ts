import { badRequest } from "../../common/errors.ts";
import { callGraph } from "../../objects/rpc.ts";
import { naming } from "../../service/graphs.ts";
import type { AppContext } from "../context.ts";
import { importMode, validated } from "../schemas.ts";
import { idempotencyKeyOf } from "../validation.ts";
import { addressOf } from "./graphs.ts";

export async function importGraph(c: AppContext): Promise<Response> {
  const address = addressOf(c, true);
  const options = new URL(c.req.url).searchParams;
  const request = {
    ...address,
    contentType: c.req.header("content-type") ?? "",
    mode: validated(importMode, options.get("mode") ?? undefined, "mode"),
    options: [...options].filter(([option]) => option !== "mode"),
    idempotencyKey: idempotencyKeyOf(c),
  };
  const upload = uploadOf(c);
  // A body that has been read from cannot be sent again.
  const reply = await callGraph(c.env, address, false, (graph) => graph.importElements(request, upload));
  return new Response(reply, { headers: { "content-type": "application/json" } });
}

/** Only byte streams cross an RPC, and a request made inside a Worker may have another kind. */
export function uploadOf(c: AppContext): ReadableStream<Uint8Array> | null {
  if ((c.req.header("content-encoding") ?? "identity") !== "identity") throw badRequest("Send the body uncompressed");
  const { body } = c.req.raw;
  // Outside workerd it is a byte stream already.
  if (body === null || typeof IdentityTransformStream === "undefined") return body;
  const { readable, writable } = new IdentityTransformStream();
  // A failure aborts the readable side, and the object reports it.
  body.pipeTo(writable).catch(() => {});
  return readable;
}

export async function exportGraph(c: AppContext): Promise<Response> {
  const address = addressOf(c, false);
  const body = await callGraph(c.env, address, true, (graph) => graph.exportElements()).catch(naming(address));
  return new Response(body, { headers: { "content-type": "application/x-ndjson" } });
}
