/** The tab's storage ends with the tab. The device's lasts, and all of the site's tabs share it. */
export type Place = "sessionStorage" | "localStorage";

/**
 * One value in the browser's storage. The key names the console's folder, since a site may mount several.
 * Storage that is full, blocked or garbled only loses the value.
 */
export class Stored<Value> {
  readonly #place: Place;
  readonly #key: string;

  constructor(place: Place, ...name: readonly string[]) {
    this.#place = place;
    this.#key = JSON.stringify(["durable-gql", pageFolder(), ...name]);
  }

  read(): Value | null {
    return this.#using((storage) => JSON.parse(storage.getItem(this.#key) ?? "null"));
  }

  write(value: Value): void {
    this.#using((storage) => storage.setItem(this.#key, JSON.stringify(value)));
  }

  erase(): void {
    this.#using((storage) => storage.removeItem(this.#key));
  }

  #using<Result>(work: (storage: Storage) => Result): Result | null {
    try {
      return work(window[this.#place]);
    } catch {
      return null;
    }
  }
}

/** Such as `/` or `/graph/`. */
export function pageFolder(): string {
  return new URL(".", location.href).pathname;
}
