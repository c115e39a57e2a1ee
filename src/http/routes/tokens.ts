import { limitsOf } from "../../objects/env.ts";
import { requireAdmin } from "../access.ts";
import { bodyText, parsedJson } from "../body.ts";
import type { AppContext } from "../context.ts";
import { tokenId, tokenRequest, validated } from "../schemas.ts";
import { issueToken, revokeToken } from "../tokens.ts";

export async function createToken(c: AppContext): Promise<Response> {
  requireAdmin(c.get("access"));
  const limits = limitsOf(c.env);
  const body = parsedJson(await bodyText(c, limits), limits);
  const { scope, graph, expiresIn } = validated(tokenRequest, body, "The body");
  const grant = { tenant: c.get("tenant"), scope, graph: graph ?? undefined };
  return c.json({ ...(await issueToken(c.env, grant, expiresIn)), ...grant }, 200, { "cache-control": "no-store" });
}

export async function deleteToken(c: AppContext): Promise<Response> {
  requireAdmin(c.get("access"));
  const id = validated(tokenId, c.req.param("id"), "The token's id").toLowerCase();
  await revokeToken(c.env, c.get("tenant"), id);
  return c.json({ id, revoked: true });
}
