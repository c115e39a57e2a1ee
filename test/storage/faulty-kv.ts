import { MemoryKv } from "../../src/storage/index.ts";
import { spaceNameOf } from "./support.ts";

class InjectedFault extends Error {}

/** Fails one call, or every call from one on, which is all that storage sees of a process that dies. */
export class FaultyKv extends MemoryKv {
  calls = 0;
  failsAt = (_call: number) => false;
  journalled = false;

  #count() {
    if (this.failsAt(this.calls++)) throw new InjectedFault();
  }

  get(key) {
    this.#count();
    return super.get(key);
  }

  getMany(keys) {
    this.#count();
    return super.getMany(keys);
  }

  put(key, value) {
    this.#count();
    this.journalled ||= spaceNameOf(key) === "journal";
    super.put(key, value);
  }

  delete(key) {
    this.#count();
    super.delete(key);
  }

  list(options) {
    this.#count();
    return super.list(options);
  }

  transactionSync(work) {
    return super.transactionSync(() => {
      const result = work();
      this.#count();
      return result;
    });
  }
}

/** False if an injected fault ended the work. */
export function succeeds(work: () => unknown) {
  try {
    work();
    return true;
  } catch (error) {
    if (error instanceof InjectedFault) return false;
    throw error;
  }
}
