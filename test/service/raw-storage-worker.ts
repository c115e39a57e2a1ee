import app, { GraphObject as Product } from "../../src/index.ts";

export { TenantObject } from "../../src/index.ts";

/** The product, with a way for tests to plant old data in an object's storage, and to damage it. */
export class GraphObject extends Product {
  raw({ plant = [], sql = "SELECT 1", garble = null }) {
    const { storage } = this.ctx;
    for (const [key, value] of plant)
      storage.kv.put(
        key,
        Uint8Array.from(atob(value), (byte) => byte.charCodeAt(0)),
      );
    for (const [key, value] of garble === null ? [] : [...storage.kv.list({ prefix: "x/" })])
      storage.kv.put(key, { ...value, reply: value.reply.replace(garble, "?") });
    return { rows: storage.sql.exec(sql).toArray(), textKeys: Array.from(storage.kv.list(), ([key]) => key) };
  }
}

export default {
  async fetch(request, env, context) {
    const [, name] = new URL(request.url).pathname.split("/raw/");
    if (name === undefined) return app.fetch(request, env, context);
    return Response.json(await env.GRAPHS.getByName(name).raw(await request.json()));
  },
};
