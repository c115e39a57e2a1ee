export type KeyPart = string | number | boolean | null | readonly KeyPart[];

/** Only `compositeKey` makes one, so a map that asks for it cannot be given text that was joined by hand. */
export type CompositeKey = string & { readonly brand: "CompositeKey" };

/**
 * One string for several values, to key a map or a cache. Different parts never give the same key, whatever text they
 * hold, since JSON quotes and brackets each one. Numbers must be finite.
 */
export function compositeKey(...parts: readonly KeyPart[]): CompositeKey {
  return JSON.stringify(parts) as CompositeKey;
}
