import { badRequest } from "../../common/errors.ts";
import { type Limits, limitExceeded } from "../../common/limits.ts";
import { limitsOf } from "../../objects/env.ts";
import { callGraph } from "../../objects/rpc.ts";
import { naming } from "../../service/graphs.ts";
import { largestDescriptorSet } from "../../values/protos/descriptor-set.ts";
import type { AppContext } from "../context.ts";
import { addressOf } from "./graphs.ts";

export const DESCRIPTOR_SET = "application/octet-stream";

export async function putProtos(c: AppContext): Promise<Response> {
  const address = addressOf(c, true);
  const body = await descriptorSetOf(c.req.raw, limitsOf(c.env));
  const reply = await callGraph(c.env, address, true, (graph) => graph.registerProtos(body)).catch(naming(address));
  return new Response(reply, { headers: { "content-type": "application/json" } });
}

export async function getProtos(c: AppContext): Promise<Response> {
  const address = addressOf(c, false);
  const body = await callGraph(c.env, address, true, (graph) => graph.protos()).catch(naming(address));
  return new Response(body, { headers: { "content-type": DESCRIPTOR_SET } });
}

/** A body that is too large is read to its end all the same, so that the client hears the answer. */
async function descriptorSetOf(request: Request, limits: Limits): Promise<Uint8Array> {
  const most = largestDescriptorSet(limits);
  let bytes = new Uint8Array(0);
  let length = 0;
  try {
    for await (const chunk of request.body ?? []) {
      const start = length;
      length += chunk.length;
      if (length > most) continue;
      if (length > bytes.length) bytes = grown(bytes, Math.min(2 * length, most));
      bytes.set(chunk, start);
    }
  } catch {
    throw badRequest("The request body broke off");
  }
  if (length > most) throw limitExceeded("schemaBytes", limits);
  return bytes.slice(0, length);
}

function grown(bytes: Uint8Array, length: number): Uint8Array<ArrayBuffer> {
  const larger = new Uint8Array(length);
  larger.set(bytes);
  return larger;
}
