import { existsSync, readdirSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";

/** Only Linux tells another process's CPU time finely enough. Elsewhere elapsed time stands in, for every contender. */
export const HAS_CPU_CLOCK = existsSync("/proc/self/schedstat");

/** The kernel adds up a thread's time when it sleeps, or at the next tick. */
const SETTLING_MS = 5;

export interface Measured<Result> {
  readonly cpuMs: number;
  readonly result: Result;
}

/** The CPU time that another process spends while `work` runs: user and system, on all of its threads. */
export async function cpuOfProcess<Result>(pid: number, work: () => Promise<Result>): Promise<Measured<Result>> {
  const clock = HAS_CPU_CLOCK ? () => threadsCpuMs(pid) : () => performance.now();
  const before = clock();
  const result = await work();
  if (HAS_CPU_CLOCK) await setTimeout(SETTLING_MS);
  return { cpuMs: clock() - before, result };
}

/** All that another process has spent so far. NaN where there is no CPU clock. */
export function cpuSoFar(pid: number): number {
  return HAS_CPU_CLOCK ? threadsCpuMs(pid) : Number.NaN;
}

/** As `cpuOfProcess`, for this process. */
export function ownCpu<Result>(work: () => Result): Measured<Result> {
  const clock = HAS_CPU_CLOCK ? ownCpuMs : () => performance.now();
  const before = clock();
  const result = work();
  return { cpuMs: clock() - before, result };
}

function threadsCpuMs(pid: number): number {
  let nanoseconds = 0;
  for (const thread of readdirSync(`/proc/${pid}/task`)) {
    nanoseconds += Number.parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8"), 10);
  }
  return nanoseconds / 1e6;
}

function ownCpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}
