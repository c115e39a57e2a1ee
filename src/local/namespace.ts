import { MemoryStorage } from "./storage.ts";
import { nextTask, relayed } from "./tasks.ts";

type ObjectId = Pick<DurableObjectId, "name" | "toString">;
type Methods = Record<string, (...args: unknown[]) => unknown>;

export type ObjectMaker = (state: DurableObjectState, storage: MemoryStorage) => object;

/** What the service uses of a `DurableObjectNamespace`, with objects that live in this process. */
export function localNamespace(make: ObjectMaker, onTurn: () => void): DurableObjectNamespace {
  const namespace = crypto.randomUUID();
  const hosts = new Map<string, ObjectHost>();
  const hostOf = (id: ObjectId): ObjectHost => {
    const host = hosts.get(String(id)) ?? new ObjectHost(id, make, onTurn);
    hosts.set(String(id), host);
    return host;
  };
  return {
    idFromName: (name: string): ObjectId => ({ name, toString: () => `${namespace}/${name}` }),
    get: (id: ObjectId): Methods =>
      new Proxy(
        {},
        {
          get:
            (_, method: string) =>
            (...args: unknown[]) =>
              hostOf(id).call(method, args),
        },
      ),
  } as unknown as DurableObjectNamespace;
}

/** Runs one object as the platform does: each call is a task of its own, and passes copies both ways. */
class ObjectHost {
  readonly #object: Methods;
  readonly #onTurn: () => void;
  /** The work under `blockConcurrencyWhile`, which calls wait for. */
  readonly #blockers = new Set<Promise<unknown>>();

  constructor(id: ObjectId, make: ObjectMaker, onTurn: () => void) {
    const storage = new MemoryStorage(() => void this.call("alarm", []).catch(console.error));
    const state = { id, storage, blockConcurrencyWhile: (work: () => Promise<unknown>) => this.#blockWhile(work()) };
    this.#object = make(state as unknown as DurableObjectState, storage) as Methods;
    this.#onTurn = onTurn;
  }

  async call(method: string, args: readonly unknown[]): Promise<unknown> {
    const received = args.map(transferred);
    do {
      await Promise.allSettled(this.#blockers);
      await nextTask();
    } while (this.#blockers.size > 0);
    this.#onTurn();
    try {
      return transferred(await this.#object[method](...received));
    } finally {
      await nextTask();
    }
  }

  #blockWhile<Result>(work: Promise<Result>): Promise<Result> {
    this.#blockers.add(work);
    return work.finally(() => this.#blockers.delete(work));
  }
}

function transferred(value: unknown): unknown {
  return value instanceof ReadableStream ? relayed(value) : structuredClone(value);
}
