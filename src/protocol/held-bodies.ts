import { type Holder, Lease } from "../common/ledger.ts";
import type { Limits } from "../common/limits.ts";
import { sizeOf } from "../values/size.ts";

/** The runtime keeps about this much for any open request, so a body no larger is not counted. */
export const UNCOUNTED_BODY_BYTES = 16 * 1024;
/** A body up to this size counts only towards the isolate's total, so that large ones never turn it away. */
export const SMALL_BODY_BYTES = 64 * 1024;

/** Runs work during which a body waits in this isolate. */
export async function holdingBody<Result>(
  body: string,
  limits: Limits,
  tenant: string,
  work: () => Promise<Result>,
): Promise<Result> {
  const lease = new BodyLease(limits, { tenant });
  try {
    if (body.length > UNCOUNTED_BODY_BYTES) lease.keep(body.length, sizeOf(body));
    return await work();
  } finally {
    lease.close();
  }
}

/** The memory of a request body that waits in this isolate. */
export class BodyLease extends Lease {
  constructor(limits: Limits, holder: Omit<Holder, "spansAwaits">) {
    super(limits, { ...holder, spansAwaits: true }, "isolateBodyBytes");
  }

  /** `length` counts towards `isolateBodyBytes`, and `bytes` is what it takes in the form that it has now. */
  keep(length: number, bytes = length): void {
    this.resize(Math.max(length, bytes), length > SMALL_BODY_BYTES ? length : 0);
  }
}
