import { type BackupStep, backupStep, parseMark } from "../backup/index.ts";
import { Budget } from "../common/budget.ts";
import { GqlError } from "../common/errors.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { backgroundTimer } from "../common/timers.ts";
import { bookmarkOf } from "../protocol/bookmark.ts";
import type { GraphStore, Snapshot } from "../storage/index.ts";

/** A step's lines, and the copy that they are joined into. */
const STEP_MEMORY_BYTES = 3 * 1024 * 1024;

/** The backups of one commit share its snapshot. */
interface Session {
  readonly snapshot: Snapshot;
  readers: number;
  timer: ReturnType<typeof setTimeout> | null;
}

/**
 * The backups that an object is serving. Each step is a call of its own, with its own CPU, and a snapshot is kept in
 * memory between them. If that is lost, a backup can go on only while nothing has been written since it began.
 */
export class Backups {
  readonly #store: GraphStore;
  readonly #limits: Limits;
  /** By bookmark. */
  readonly #sessions = new Map<string, Session>();

  constructor(store: GraphStore, limits: Limits) {
    this.#store = store;
    this.#limits = limits;
  }

  get openCount(): number {
    return this.#sessions.size;
  }

  step(tenant: string, after: string | null): BackupStep {
    const latest = this.#store.version;
    const version = after === null ? latest : parseMark(after).version;
    const bookmark = bookmarkOf(version);
    const kept = version.incarnation === latest.incarnation ? this.#sessions.get(bookmark) : undefined;
    if (kept === undefined && bookmark !== bookmarkOf(latest)) throw stateIsGone();
    const session = kept ?? this.#open(tenant, bookmark);
    if (after === null || kept === undefined) session.readers++;
    if (session.timer !== null) clearTimeout(session.timer);
    // The timer also keeps the object from being evicted for idleness.
    session.timer = backgroundTimer(() => this.#close(bookmark, session), this.#limits.streamIdleMs);
    const { budget } = session.snapshot.pages;
    budget.carry(STEP_MEMORY_BYTES);
    try {
      const step = backupStep(session.snapshot, after);
      if (step.next === null && --session.readers === 0) this.#close(bookmark, session);
      return step;
    } catch (error) {
      if (after === null) session.readers--;
      // A snapshot ends with a write that is terminated. A retry opens another, if the graph is still at that commit.
      const isLost = error instanceof GqlError && error.code === "unavailable";
      if (isLost || session.readers === 0) this.#close(bookmark, session);
      throw error;
    } finally {
      budget.carry(-STEP_MEMORY_BYTES);
    }
  }

  #open(tenant: string, bookmark: string): Session {
    if (this.#sessions.size >= this.#limits.openStreams) throw limitExceeded("openStreams", this.#limits);
    // Each step bounds its own work.
    const budget = new Budget({ ...this.#limits, steps: Number.POSITIVE_INFINITY }, { tenant, spansAwaits: true });
    const session = { snapshot: this.#store.read(budget), readers: 0, timer: null };
    this.#sessions.set(bookmark, session);
    return session;
  }

  #close(bookmark: string, { snapshot, timer }: Session): void {
    if (timer !== null) clearTimeout(timer);
    this.#sessions.delete(bookmark);
    snapshot.close();
    snapshot.pages.budget.close();
  }
}

/** The client and a copy start again when they meet this code. */
function stateIsGone(): GqlError {
  return new GqlError("not_found", "The graph has changed, and the state that this backup was reading is gone", {
    hint: "The backup paused for too long, or the graph's object was restarted. Start the backup again.",
  });
}
