import { Hono, type MiddlewareHandler } from "hono";
import { cors } from "hono/cors";
import { GqlError } from "../common/errors.ts";
import { randomId } from "../common/random-ids.ts";
import type { Env } from "../objects/env.ts";
import { type Access, requireTenant } from "./access.ts";
import type { AppContext, AppEnv } from "./context.ts";
import { originsIn, refuseForgery } from "./cross-site.ts";
import { errorResponse } from "./errors.ts";
import { logRequest } from "./log.ts";
import { openApiDocument } from "./openapi.ts";
import { ROUTES, TENANTS_PATH } from "./routes/index.ts";
import { checkedName } from "./schemas.ts";
import { bearerAccess } from "./tokens.ts";

export interface AppOptions<Bindings extends Env = Env> {
  /** Says what a request may do, or null to refuse it. It takes the place of the bearer tokens. */
  readonly authenticate?: (request: Request, env: Bindings) => Access | null | Promise<Access | null>;
}

/**
 * The HTTP API, to export as a Worker or to mount in another Hono app.
 *
 * @example
 * app.route("/graph", createApp({ authenticate: (request) => sessionOf(request) }));
 */
export function createApp<Bindings extends Env = Env>(options: AppOptions<Bindings> = {}): Hono<AppEnv> {
  const { authenticate = bearerAccess } = options;
  const accessOf = async (c: AppContext): Promise<Access> => {
    const access = await authenticate(c.req.raw, c.env as Bindings);
    if (!access) throw new GqlError("unauthorized", "This request is not authenticated");
    return access;
  };

  const app = new Hono<AppEnv>();
  const refuse = served(async (c) => {
    if (c.req.path.includes("/v1/")) await accessOf(c);
    throw notFound(c);
  });
  app.get(
    "/health",
    served((c) => c.json({ status: "ok" })),
  );
  app.get(
    "/openapi.json",
    served((c) => c.json(openApiDocument())),
  );
  for (const { method, path, handle } of ROUTES) {
    const admitted = async (c: AppContext): Promise<Response> => {
      const access = await accessOf(c);
      if (options.authenticate !== undefined) refuseForgery(c.req.raw, c.env.CORS_ORIGINS);
      c.set("access", access);
      if (path.startsWith("/:tenant")) await admit(c, access);
      return handle(c);
    };
    app.on(method, TENANTS_PATH + path, served(admitted));
  }
  app.options("/v1/*", refuse);
  app.notFound(refuse);
  return app;
}

async function admit(c: AppContext, access: Access): Promise<void> {
  const tenant = checkedName(c.req.param("tenant") ?? "", "tenant");
  requireTenant(access, tenant);
  c.set("tenant", tenant);
  if (c.env.RATE_LIMITER === undefined || (await c.env.RATE_LIMITER.limit({ key: tenant })).success) return;
  throw new GqlError("limit_exceeded", "This tenant's requests are over the limit rate", {
    limit: "rate",
    hint: "Slow down.",
  });
}

type Handler = (c: AppContext) => Response | Promise<Response>;

/**
 * Gives a request its id, its CORS headers and its answer to an error. This wraps handlers rather than being
 * middleware: it costs a hot query less, and leaves alone the routes of an app that mounts this one.
 */
function served(handle: Handler): (c: AppContext) => Promise<Response> {
  const respond = async (c: AppContext): Promise<Response> => {
    const requestId = randomId();
    c.set("requestId", requestId);
    let response: Response;
    try {
      response = await handle(c);
      if (c.env.LOG_REQUESTS === "all") logRequest(c, response.status);
    } catch (error) {
      response = errorResponse(error, c);
    }
    c.get("heldBody")?.close();
    response.headers.set("x-request-id", requestId);
    return response;
  };
  const respondAcrossOrigins = async (c: AppContext, origins: string): Promise<Response> => {
    const preflight = await corsFor(origins)(c, async () => {
      c.res = await respond(c);
    });
    return preflight ?? c.res;
  };
  return (c) => (c.env.CORS_ORIGINS ? respondAcrossOrigins(c, c.env.CORS_ORIGINS) : respond(c));
}

function corsFor(origins: string): MiddlewareHandler {
  return cors({
    origin: origins.trim() === "*" ? "*" : originsIn(origins),
    allowHeaders: [
      "authorization",
      "content-type",
      "idempotency-key",
      "mcp-protocol-version",
      "mcp-method",
      "mcp-name",
    ],
    exposeHeaders: ["retry-after", "x-request-id"],
    maxAge: 3600,
  });
}

function notFound(c: AppContext): GqlError {
  return new GqlError("not_found", `There is no route ${c.req.method} ${c.req.path.slice(0, 200)}`, {
    hint: "/openapi.json lists the routes.",
  });
}
