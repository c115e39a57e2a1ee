import { type Limits, limitExceeded } from "./limits.ts";

/** Waits for the next chunk of a body, but for no longer than `streamIdleMs`. */
export async function withinIdleLimit<Chunk>(reading: Promise<Chunk>, limits: Limits): Promise<Chunk> {
  const stalled = Promise.withResolvers<never>();
  const timer = setTimeout(() => stalled.reject(limitExceeded("streamIdleMs", limits)), limits.streamIdleMs);
  try {
    return await Promise.race([reading, stalled.promise]);
  } finally {
    clearTimeout(timer);
  }
}
