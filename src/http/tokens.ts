import { sign, verify } from "hono/jwt";
import { GqlError } from "../common/errors.ts";
import { type CompositeKey, compositeKey } from "../common/keys.ts";
import { ledger } from "../common/ledger.ts";
import { IsolateLru, Lru } from "../common/lru.ts";
import type { Env } from "../objects/env.ts";
import { callTenant } from "../objects/rpc.ts";
import { detached } from "../values/strings.ts";
import type { Access } from "./access.ts";
import { newTokenId } from "./token-id.ts";

const SHORTEST_ADMIN_TOKEN = 16;
export const LONGEST_LIFE_SECONDS = 366 * 24 * 60 * 60;
/** How long a revoked token can go on working in an isolate that has just seen it. */
const RECHECK_MS = 30_000;
const ALGORITHM = "HS256";
/** A token with its claims, and a revocation. */
const TOKEN_BYTES = 1024;
const REVOCATION_BYTES = 256;
const MOST_REVOCATIONS = 1024;

type Grant = Exclude<Access, { scope: "admin" }>;
/** The first release's tokens have no `gen`, and are of generation 0. */
type Claims = Grant & { readonly jti: string; readonly exp: number; readonly gen?: number };

interface VerifiedToken {
  readonly claims: Claims;
  readonly secret: string;
  readonly tenantId: string;
  readonly checkedAt: number;
}

/** Keeps the signature check and the tenant's object off the path of most requests. */
const verified = new IsolateLru<string, VerifiedToken>(2048 * TOKEN_BYTES);
/** Tells our claims from what an `authenticate` gives, which may be those of another system. */
const issued = new WeakSet<Access>();
/** The revocations made through this isolate, which take effect here at once. */
const revokedHere = new Lru<CompositeKey, true>(MOST_REVOCATIONS);
/** Likewise, the generation that each tenant removed through this isolate has reached. */
const endedHere = new Lru<string, number>(MOST_REVOCATIONS);
ledger.setAside(2 * MOST_REVOCATIONS * REVOCATION_BYTES);

/** Reads `Authorization: Bearer`: the admin token, or one that `issueToken` made. */
export function bearerAccess(request: Request, env: Env): Access | Promise<Access> {
  const secret = adminToken(env);
  const token = /^Bearer +(.+)$/i.exec(request.headers.get("authorization") ?? "")?.[1];
  if (token === undefined) throw unauthorized("Send a token as Authorization: Bearer TOKEN");
  // A header loses the spaces at its ends.
  if (sameSecret(token, secret.trim())) return { scope: "admin" };
  const known = verified.get(token);
  if (known?.secret === secret && Date.now() - known.checkedAt < RECHECK_MS) return accessOf(known);
  return verifyToken(token, secret, env);
}

export async function issueToken(
  env: Env,
  grant: Grant,
  lifeSeconds: number,
): Promise<{ token: string; id: string; expiresAt: string }> {
  const { tenant, scope, graph } = grant;
  const key = await signingKey(adminToken(env));
  const exp = Math.ceil(Date.now() / 1000) + lifeSeconds;
  const [id, expiresAt] = [newTokenId(tenant), new Date(exp * 1000).toISOString()];
  const gen = await callTenant(env, tenant, (list) => list.recordToken(tenant, { id, scope, graph, expiresAt }));
  return { token: await sign({ ...grant, jti: id, exp, gen } satisfies Claims, key, ALGORITHM), id, expiresAt };
}

/** Ends every token that the tenant has been issued so far. */
export async function endTokens(env: Env, tenant: string): Promise<void> {
  endedHere.set(tenantId(env, tenant), await callTenant(env, tenant, (list) => list.endTokens()));
}

/** Undefined unless the access comes from a tenant's token. */
export function generationOf(access: Access): number | undefined {
  return issued.has(access) ? ((access as Claims).gen ?? 0) : undefined;
}

export async function revokeToken(env: Env, tenant: string, id: string): Promise<void> {
  await callTenant(env, tenant, (list) => list.revokeToken(id, Date.now() + (LONGEST_LIFE_SECONDS + 1) * 1000));
  revokedHere.set(compositeKey(tenant, id), true);
}

async function verifyToken(token: string, secret: string, env: Env): Promise<Access> {
  const checkedAt = Date.now();
  const claims = (await verify(token, await signingKey(secret), ALGORITHM).catch(() => {
    throw unauthorized("The token is not valid, or has expired");
  })) as unknown as Claims;
  const holder = { tenant: claims.tenant, generation: claims.gen };
  if (await callTenant(env, claims.tenant, (list) => list.isRevoked(claims.jti, holder)))
    throw unauthorized("The token has been revoked");
  issued.add(claims);
  const known = { claims, secret, tenantId: tenantId(env, claims.tenant), checkedAt };
  verified.set(detached(token), known, TOKEN_BYTES);
  return accessOf(known);
}

/** Two deployments in one isolate may each have a tenant of this name. */
function tenantId(env: Env, tenant: string): string {
  return env.TENANTS.idFromName(tenant).toString();
}

function accessOf({ claims, tenantId }: VerifiedToken): Access {
  if (claims.exp * 1000 <= Date.now()) throw unauthorized("The token has expired");
  const hasEnded = (claims.gen ?? 0) < (endedHere.get(tenantId) ?? 0);
  if (hasEnded || revokedHere.get(compositeKey(claims.tenant, claims.jti)))
    throw unauthorized("The token has been revoked");
  return claims;
}

function adminToken({ ADMIN_TOKEN = "" }: Env): string {
  if (ADMIN_TOKEN.trim().length >= SHORTEST_ADMIN_TOKEN) return ADMIN_TOKEN;
  throw unauthorized(
    `This deployment is closed: it needs an ADMIN_TOKEN of at least ${SHORTEST_ADMIN_TOKEN} characters`,
  );
}

/**
 * The prefix keeps a signature from serving any other use that the same secret is put to. Given text instead of a key,
 * Hono would take one with PUBLIC or PRIVATE in it for PEM.
 */
function signingKey(secret: string): Promise<CryptoKey> {
  const bytes = new TextEncoder().encode(`durable-gql token ${secret}`);
  return crypto.subtle.importKey("raw", bytes, { name: "HMAC", hash: "SHA-256" }, false, ["sign", "verify"]);
}

/** Takes a time that depends on the length of `given` alone. */
function sameSecret(given: string, secret: string): boolean {
  let difference = given.length ^ secret.length;
  for (let at = 0; at < given.length; at++) difference |= given.charCodeAt(at) ^ secret.charCodeAt(at % secret.length);
  return difference === 0;
}

function unauthorized(message: string): GqlError {
  return new GqlError("unauthorized", message);
}
