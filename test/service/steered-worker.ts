// The product, with controls that let a test wait for a state or hold one, where it would otherwise race the clock.
import type { Pool } from "../../src/common/fair-share.ts";
import { Lease, ledger } from "../../src/common/ledger.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import app from "../../src/index.ts";

export { GraphObject, TenantObject } from "../../src/index.ts";

let skippedMs = 0;
const { now } = Date;
Date.now = () => now() + skippedMs;

/** A large import lets other requests run after each 256 KiB, by a timer of no length. Below 0, that timer waits. */
let pausesBeforeHold = Number.POSITIVE_INFINITY;
const setTimer = setTimeout.bind(globalThis);
globalThis.setTimeout = (resume, milliseconds) => {
  if (milliseconds !== 0) return setTimer(resume, milliseconds);
  pausesBeforeHold--;
  const resumeUnlessHeld = () => (pausesBeforeHold < 0 ? setTimer(resumeUnlessHeld, 10) : resume());
  return setTimer(resumeUnlessHeld, 0);
};

const CONTROLS = {
  /** What the bodies, streams and imports under way hold of a pool. */
  heldBytes(pool: Pool) {
    const [{ others }] = ledger.demands(new Lease(DEFAULT_LIMITS, {}, pool), 0, 1);
    return others.reduce((sum, { bytes }) => sum + bytes, 0);
  },
  skipTime(milliseconds: number) {
    skippedMs += milliseconds;
  },
  holdImportAfter(pauses: number) {
    pausesBeforeHold = pauses;
  },
  isImportHeld: () => pausesBeforeHold < 0,
  releaseImport() {
    pausesBeforeHold = Number.POSITIVE_INFINITY;
  },
};

export default {
  async fetch(request, env, context) {
    if (!request.url.endsWith("/steer")) return app.fetch(request, env, context);
    const { control, argument } = await request.json();
    return Response.json(CONTROLS[control](argument) ?? null);
  },
};
