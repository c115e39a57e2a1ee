import { GqlError } from "../common/errors.ts";

/** What a caller may do. */
export type Access =
  | { readonly scope: "admin" }
  | {
      readonly scope: "read" | "write";
      readonly tenant: string /** Every graph, if left out. */;
      readonly graph?: string;
    };

export function mayUseGraph(access: Access, graph: string): boolean {
  return access.scope === "admin" || access.graph === undefined || access.graph.toLowerCase() === graph.toLowerCase();
}

export function requireTenant(access: Access, tenant: string): void {
  if (access.scope !== "admin" && access.tenant !== tenant) throw forbidden("This token is for another tenant");
}

export function requireGraph(access: Access, graph: string, writes: boolean): void {
  if (!mayUseGraph(access, graph)) throw forbidden("This token is for another graph");
  if (writes && access.scope !== "write" && access.scope !== "admin") throw forbidden("This token may only read");
}

export function requireAdmin(access: Access): void {
  if (access.scope !== "admin") throw forbidden("This needs the admin token");
}

function forbidden(message: string): GqlError {
  return new GqlError("forbidden", message);
}
