import app, { createApp, GraphObject as ProductGraph, TenantObject as ProductTenant } from "../../src/index.ts";

/** The product, with what local workerd lacks: the platform's faults, and the first release's leavings. */

/** By object: its states so far, and the one that it will next start with. A bookmark is a place in the list. */
const histories = new Map();

/** A fake of the platform's point-in-time recovery. It knows only the moments that `remember` was called at. */
function fakeRecovery(ctx) {
  const { storage } = ctx;
  const history = histories.get(ctx.id.name);
  const stateNow = () => ({
    time: Date.now(),
    keys: [...storage.kv.list()],
    pages: storage.kv.get("catalog") ? [...storage.sql.exec("SELECT * FROM pages").raw()] : [],
  });
  storage.getBookmarkForTime = async (time) => {
    const found = history.states.findLastIndex((state) => state.time <= time);
    if (found < 0) throw new Error("Requested time is before this database existed.");
    return String(found);
  };
  storage.onNextSessionRestoreBookmark = async (bookmark) => {
    history.next = history.states[bookmark];
    return String(history.states.push(stateNow()) - 1);
  };
  if (history.next) {
    storage.sql.exec("DROP TABLE IF EXISTS pages; CREATE TABLE pages (key INTEGER PRIMARY KEY, value BLOB NOT NULL)");
    for (const [key] of [...storage.kv.list()]) storage.kv.delete(key);
    for (const [key, value] of history.next.keys) storage.kv.put(key, value);
    for (const row of history.next.pages) storage.sql.exec("INSERT INTO pages VALUES (?, ?)", ...row);
    history.next = null;
  }
  return stateNow;
}

export class GraphObject extends ProductGraph {
  constructor(ctx, env) {
    super(ctx, env);
    if (histories.has(ctx.id.name)) fakeRecovery(ctx);
  }

  remember() {
    histories.set(this.ctx.id.name, histories.get(this.ctx.id.name) ?? { states: [] });
    const state = fakeRecovery(this.ctx)();
    histories.get(this.ctx.id.name).states.push(state);
    return new Date(state.time);
  }

  plant(body) {
    for (const [key, bytes] of JSON.parse(body)) this.ctx.storage.kv.put(key, Uint8Array.from(bytes));
  }

  #isStalling = false;
  #hasStalled = false;

  /** Holds the later steps of a backup until `resume`, and sets the clock on so that the wait seems long. */
  stall() {
    this.#isStalling = true;
  }

  hasStalled() {
    return this.#hasStalled;
  }

  resume() {
    this.#isStalling = false;
  }

  async readBackup(tenant, after) {
    if (after !== null && this.#isStalling) {
      const { now } = Date;
      Date.now = () => now() + 120_000;
      this.#hasStalled = true;
      while (this.#isStalling) await scheduler.wait(10);
      Date.now = now;
    }
    return super.readBackup(tenant, after);
  }

  /** As a deploy does. */
  reset() {
    this.ctx.abort("Reset");
  }

  /** Lets an unfinished restore run out of time. */
  async expire() {
    const { kv } = this.ctx.storage;
    kv.put("x/restore", { ...kv.get("x/restore"), expiresAt: 0 });
    await this.ctx.storage.setAlarm(Date.now());
  }

  storedKeys() {
    const hasPages = this.ctx.storage.sql.exec("SELECT 1 FROM sqlite_master WHERE name = 'pages'").toArray().length > 0;
    return [...Array.from(this.ctx.storage.kv.list(), ([key]) => key), ...(hasPages ? ["pages"] : [])];
  }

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

/** By tenant: how often its object has been called. */
const calls = new Map();
for (const method of Object.getOwnPropertyNames(ProductTenant.prototype).filter((name) => name !== "constructor")) {
  TenantObject.prototype[method] = function (...args) {
    // One method of the object may call another.
    if (method !== "announce") calls.set(this.ctx.id.name, (calls.get(this.ctx.id.name) ?? 0) + 1);
    return ProductTenant.prototype[method].apply(this, args);
  };
}

const withCookies = createApp({
  authenticate: (request) => (request.headers.get("cookie") === "user=admin" ? { scope: "admin" } : null),
});

export default {
  async fetch(request, env, context) {
    const [, method, name] = /^\/graph\/(\w+)\/(.+)/.exec(new URL(request.url).pathname) ?? [];
    if (method !== undefined)
      return Response.json(
        (await env.GRAPHS.getByName(name)
          [method](await request.text())
          .catch(() => {})) ?? null,
      );
    if (request.headers.has("jurisdiction")) {
      const GRAPHS = { jurisdiction: () => env.GRAPHS };
      return app.fetch(request, { ...env, GRAPHS, JURISDICTION: request.headers.get("jurisdiction") }, context);
    }
    const [, counted] = new URL(request.url).pathname.split("/calls/");
    if (counted !== undefined) return Response.json(calls.get(counted));
    const [, tenant] = decodeURIComponent(new URL(request.url).pathname).split("/plant/");
    if (tenant === undefined) return (request.headers.has("cookie") ? withCookies : app).fetch(request, env, context);
    await env.TENANTS.getByName(tenant).plant(await request.json());
    return Response.json(await env.TENANTS.getByName(tenant).keys());
  },
};
