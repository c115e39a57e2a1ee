import { GqlError } from "../../common/errors.ts";
import { callTenant } from "../../objects/rpc.ts";
import { requireAdmin } from "../access.ts";
import type { AppContext } from "../context.ts";
import { pageQuery, tokenId, tokenRequest, validated } from "../schemas.ts";
import { isIdOfFirstRelease, isIdOfTenant } from "../token-id.ts";
import { issueToken, revokeToken } from "../tokens.ts";
import { validatedBody, validatedQuery } from "../validation.ts";

const UNCHECKED_ID =
  "An id from the first release does not show its tenant. The token is revoked only if it is this tenant's.";

export async function createToken(c: AppContext): Promise<Response> {
  requireAdmin(c.get("access"));
  const { scope, graph, expiresIn } = await validatedBody(c, tokenRequest);
  const grant = { tenant: c.get("tenant"), scope, graph: graph ?? undefined };
  return c.json({ ...(await issueToken(c.env, grant, expiresIn)), ...grant }, 200, { "cache-control": "no-store" });
}

export async function listTokens(c: AppContext): Promise<Response> {
  requireAdmin(c.get("access"));
  const { after } = validatedQuery(c, pageQuery);
  const { items, next } = await callTenant(c.env, c.get("tenant"), (tenant) => tenant.listTokens(after));
  return c.json({ tokens: items, next });
}

export async function deleteToken(c: AppContext): Promise<Response> {
  requireAdmin(c.get("access"));
  const tenant = c.get("tenant");
  const id = validated(tokenId, c.req.param("id"), "The token's id").toLowerCase();
  if (!isIdOfFirstRelease(id) && !isIdOfTenant(id, tenant)) {
    throw new GqlError("not_found", `The tenant ${tenant} has no token with this id, and nothing was revoked`, {
      hint: "Revoke a token under the tenant that it was issued for.",
    });
  }
  await revokeToken(c.env, tenant, id);
  return c.json({ id, revoked: true, warnings: isIdOfFirstRelease(id) ? [UNCHECKED_ID] : [] });
}
