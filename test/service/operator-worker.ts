import app, { createApp, GraphObject as ProductGraph, TenantObject as ProductTenant } from "../../src/index.ts";

/** The product, with what local workerd lacks: the platform's faults, and the first release's leavings. */

export class GraphObject extends ProductGraph {
  run(call, trace) {
    const fault = /FAULT (.+?)"/.exec(call.body)?.[1];
    if (fault === undefined) return super.run(call, trace);
    throw Object.assign(new Error(fault), { retryable: true, durableObjectReset: true });
  }
}

export class TenantObject extends ProductTenant {
  plant(entries) {
    for (const [key, value] of Object.entries(entries)) this.ctx.storage.kv.put(key, value);
  }

  keys() {
    return Array.from(this.ctx.storage.kv.list(), ([key]) => key);
  }
}

const withCookies = createApp({
  authenticate: (request) => (request.headers.get("cookie") === "user=admin" ? { scope: "admin" } : null),
});

export default {
  async fetch(request, env, context) {
    const [, tenant] = decodeURIComponent(new URL(request.url).pathname).split("/plant/");
    if (tenant === undefined) return (request.headers.has("cookie") ? withCookies : app).fetch(request, env, context);
    await env.TENANTS.getByName(tenant).plant(await request.json());
    return Response.json(await env.TENANTS.getByName(tenant).keys());
  },
};
