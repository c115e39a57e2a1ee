import { createApp } from "./http/app.ts";
import { warmUp } from "./http/warm-up.ts";

export type { Access } from "./http/access.ts";
export { type AppOptions, createApp } from "./http/app.ts";
export { connect } from "./http/connect.ts";
export type { Env } from "./objects/env.ts";
export { GraphObject } from "./objects/graph-object.ts";
export { TenantObject } from "./objects/tenant-object.ts";

warmUp();

export default createApp();
