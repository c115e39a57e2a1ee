import type { BackupStep } from "../backup/index.ts";
import { GqlError } from "../common/errors.ts";
import { Lease } from "../common/ledger.ts";
import { limitExceeded } from "../common/limits.ts";
import { backgroundTimer } from "../common/timers.ts";
import { forgetMirror } from "../edge/index.ts";
import { type Env, limitsOf } from "../objects/env.ts";
import { callGraph, type GraphAddress, objectId, type RecoveredGraph, type RecoveryTarget } from "../objects/rpc.ts";
import { failureOf, INTERNAL_FAILURE } from "../protocol/failure.ts";
import { naming } from "./graphs.ts";

/** A step is about 1 MiB. One request may call objects only so often, and has its own CPU to pass the bytes on with. */
const STEPS_IN_ONE_REQUEST = 2000;
const STEPS_IN_A_PART = 16;

/**
 * A backup as a stream, which calls the object for each step as it is read. With an `after`, which is empty at first,
 * it gives only the next part. An error in the first step is thrown, and a later one becomes the last line.
 */
export async function backupStream(
  env: Env,
  address: GraphAddress,
  after: string | undefined,
): Promise<ReadableStream<Uint8Array>> {
  const limits = limitsOf(env);
  const lease = new Lease(limits, { tenant: address.tenant, spansAwaits: true });
  let stepsLeft = after === undefined ? STEPS_IN_ONE_REQUEST : STEPS_IN_A_PART;
  const fetchStep = async (mark: string | null): Promise<BackupStep> => {
    if (stepsLeft-- === 0) throw tooLargeForOneRequest();
    const step = await callGraph(env, address, true, (graph) => graph.readBackup(address.tenant, mark)).catch(
      naming(address),
    );
    // The runtime holds a chunk until the reader has taken it, so this memory cannot be given up to others.
    if (!lease.tryResize(step.bytes.length)) throw limitExceeded("isolateBytes", limits);
    return step;
  };

  let waiting: BackupStep | null = await fetchStep(after || null);
  let mark: string | null = null;
  let timer: ReturnType<typeof setTimeout> | null = null;
  const release = (): void => {
    if (timer !== null) clearTimeout(timer);
    lease.close();
  };
  return new ReadableStream(
    {
      async pull(output): Promise<void> {
        release();
        try {
          const { bytes, next } = waiting ?? (await fetchStep(mark));
          [waiting, mark] = [null, next];
          lease.force(bytes.length);
          output.enqueue(bytes);
          if (next !== null && (after === undefined || stepsLeft > 0)) {
            timer = backgroundTimer(() => end(output, limitExceeded("streamIdleMs", limits)), limits.streamIdleMs);
            return;
          }
          release();
          output.close();
        } catch (error) {
          end(output, error);
        }
      },
      cancel: release,
    },
    { highWaterMark: 0 },
  );

  function end(output: ReadableStreamDefaultController<Uint8Array>, error: unknown): void {
    release();
    output.enqueue(new TextEncoder().encode(`${JSON.stringify(failureOf(error) ?? INTERNAL_FAILURE)}\n`));
    output.close();
  }
}

function tooLargeForOneRequest(): GqlError {
  return new GqlError("limit_exceeded", `The backup is over the limit backupSteps (${STEPS_IN_ONE_REQUEST})`, {
    limit: "backupSteps",
    hint: "Take it in parts, as the command durable-gql backup does.",
  });
}

export async function recover(
  env: Env,
  address: GraphAddress,
  target: RecoveryTarget,
): Promise<RecoveredGraph & { undo: string }> {
  const undo = await callGraph(env, address, false, (graph) => graph.prepareRecovery(address, target));
  // A failure from here on must not lose the way back.
  console.warn(JSON.stringify({ event: "recovery", tenant: address.tenant, graph: address.graph, undo }));
  // An object that restarts fails the call that made it.
  await callGraph(env, address, false, (graph) => graph.restartForRecovery()).catch(() => {});
  forgetMirror(objectId(env, address));
  return { ...(await callGraph(env, address, true, (graph) => graph.finishRecovery(address))), undo };
}
