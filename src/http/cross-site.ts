import { GqlError } from "../common/errors.ts";

/** A page may POST these types, or none, to any site without the browser asking that site first. */
const UNASKED_TYPE = /^\s*(?:$|text\/plain|application\/x-www-form-urlencoded|multipart\/form-data)/i;

export function originsIn(variable: string | undefined): string[] {
  return variable?.split(",").map((origin) => origin.trim()) ?? [];
}

/**
 * Refuses a cross-site request forgery: a POST that another site's page made, and that the browser sent with its
 * user's cookies and with no CORS preflight. A bearer token is never sent unasked, so it proves a request genuine.
 */
export function refuseForgery({ method, headers, url }: Request, corsOrigins: string | undefined): void {
  if (method !== "POST" || /^Bearer /i.test(headers.get("authorization") ?? "")) return;
  if (!UNASKED_TYPE.test(headers.get("content-type") ?? "") || !isCrossOrigin(headers, url)) return;
  const allowed = originsIn(corsOrigins);
  // As in CORS itself, `*` does not stretch to requests with credentials.
  const isOpen = allowed.includes("*") && !headers.has("cookie") && !headers.has("authorization");
  if (isOpen || allowed.includes(headers.get("origin") ?? "null")) return;
  throw foreignOrigin();
}

export function foreignOrigin(): GqlError {
  return new GqlError("forbidden", "This request comes from a page of another origin", {
    hint: "To allow that origin, list it in the Worker variable CORS_ORIGINS.",
  });
}

function isCrossOrigin(headers: Headers, url: string): boolean {
  const site = headers.get("sec-fetch-site");
  if (site !== null) return site !== "same-origin" && site !== "none";
  // An older browser sends only its origin, and a program sends neither.
  const origin = headers.get("origin");
  return origin !== null && origin !== new URL(url).origin;
}
