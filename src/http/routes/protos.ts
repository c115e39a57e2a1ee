import { limitsOf } from "../../objects/env.ts";
import { callGraph } from "../../objects/rpc.ts";
import { naming } from "../../service/graphs.ts";
import { largestDescriptorSet } from "../../values/protos/descriptor-set.ts";
import { bodyBytes } from "../body.ts";
import type { AppContext } from "../context.ts";
import { addressOf } from "./graphs.ts";

export const DESCRIPTOR_SET = "application/octet-stream";

export async function putProtos(c: AppContext): Promise<Response> {
  const address = addressOf(c, true);
  const limits = limitsOf(c.env);
  const body = await bodyBytes(c, limits, largestDescriptorSet(limits), "schemaBytes");
  const reply = await callGraph(c.env, address, true, (graph) => graph.registerProtos(body)).catch(naming(address));
  return new Response(reply, { headers: { "content-type": "application/json" } });
}

export async function getProtos(c: AppContext): Promise<Response> {
  const address = addressOf(c, false);
  const body = await callGraph(c.env, address, true, (graph) => graph.protos()).catch(naming(address));
  return new Response(body, { headers: { "content-type": DESCRIPTOR_SET } });
}
