// An app that mounts the API twice: at /graph with the console beside it, as docs/console.md shows, and at /members
// behind its own cookie, for a console that is served at the root.
import { Hono } from "hono";
import { createApp } from "../../src/index.ts";

export { GraphObject, TenantObject } from "../../src/index.ts";

const members = createApp({
  authenticate: (request) => (request.headers.get("cookie") === "user=ada" ? { scope: "write", tenant: "club" } : null),
});

export default new Hono<{ Bindings: { ASSETS: Fetcher } }>()
  .route("/members", members)
  .route("/graph", createApp())
  .get("/graph", (c) => c.redirect("/graph/"))
  .get("/graph/*", (c) => c.env.ASSETS.fetch(new URL(c.req.url.replace("/graph/", "/"))))
  .get("/*", (c) => c.env.ASSETS.fetch(c.req.raw));
