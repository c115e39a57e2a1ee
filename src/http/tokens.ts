import { sign, verify } from "hono/jwt";
import { GqlError } from "../common/errors.ts";
import { type CompositeKey, compositeKey } from "../common/keys.ts";
import { Lru } from "../common/lru.ts";
import type { Env } from "../objects/env.ts";
import { callTenant } from "../objects/rpc.ts";
import type { Access } from "./access.ts";

const SHORTEST_ADMIN_TOKEN = 16;
export const LONGEST_LIFE_SECONDS = 366 * 24 * 60 * 60;
/** How long a revoked token can go on working in an isolate that has just seen it. */
const RECHECK_MS = 30_000;
const ALGORITHM = "HS256";

type Grant = Exclude<Access, { scope: "admin" }>;
type Claims = Grant & { readonly jti: string; readonly exp: number };

interface VerifiedToken {
  readonly claims: Claims;
  readonly secret: string;
  readonly checkedAt: number;
}

/** Keeps the signature check and the tenant's object off the path of most requests. */
const verified = new Lru<string, VerifiedToken>(2048);
/** The revocations made through this isolate, which take effect here at once. */
const revokedHere = new Lru<CompositeKey, true>(1024);

/** Reads `Authorization: Bearer`: the admin token, or one that `issueToken` made. */
export function bearerAccess(request: Request, env: Env): Access | Promise<Access> {
  const secret = adminToken(env);
  const token = /^Bearer +(\S+)$/i.exec(request.headers.get("authorization") ?? "")?.[1];
  if (token === undefined) throw unauthorized("Send a token as Authorization: Bearer TOKEN");
  if (sameSecret(token, secret)) return { scope: "admin" };
  const known = verified.get(token);
  if (known?.secret === secret && Date.now() - known.checkedAt < RECHECK_MS) return accessOf(known.claims);
  return verifyToken(token, secret, env);
}

export async function issueToken(
  env: Env,
  grant: Grant,
  lifeSeconds: number,
): Promise<{ token: string; id: string; expiresAt: string }> {
  const claims: Claims = { ...grant, jti: crypto.randomUUID(), exp: Math.ceil(Date.now() / 1000) + lifeSeconds };
  const token = await sign({ ...claims }, signingKey(adminToken(env)), ALGORITHM);
  return { token, id: claims.jti, expiresAt: new Date(claims.exp * 1000).toISOString() };
}

export async function revokeToken(env: Env, tenant: string, id: string): Promise<void> {
  await callTenant(env, tenant, (list) => list.revokeToken(id, Date.now() + (LONGEST_LIFE_SECONDS + 1) * 1000));
  revokedHere.set(compositeKey(tenant, id), true);
}

async function verifyToken(token: string, secret: string, env: Env): Promise<Access> {
  const checkedAt = Date.now();
  const claims = (await verify(token, signingKey(secret), ALGORITHM).catch(() => {
    throw unauthorized("The token is not valid, or has expired");
  })) as unknown as Claims;
  if (await callTenant(env, claims.tenant, (list) => list.isRevoked(claims.jti)))
    throw unauthorized("The token has been revoked");
  verified.set(token, { claims, secret, checkedAt });
  return accessOf(claims);
}

function accessOf(claims: Claims): Access {
  if (claims.exp * 1000 <= Date.now()) throw unauthorized("The token has expired");
  if (revokedHere.get(compositeKey(claims.tenant, claims.jti))) throw unauthorized("The token has been revoked");
  return claims;
}

function adminToken({ ADMIN_TOKEN = "" }: Env): string {
  if (ADMIN_TOKEN.length >= SHORTEST_ADMIN_TOKEN) return ADMIN_TOKEN;
  throw unauthorized(
    `This deployment is closed: it needs an ADMIN_TOKEN of at least ${SHORTEST_ADMIN_TOKEN} characters`,
  );
}

/** The prefix keeps a signature from serving any other use that the same secret is put to. */
function signingKey(secret: string): string {
  return `durable-gql token ${secret}`;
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
