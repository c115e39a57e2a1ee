/** A new idempotency key. Browsers give `randomUUID` only to pages that come over HTTPS or from localhost. */
export function newKey(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}
