import { button, element, muted, showDialog } from "./dom.ts";
import { shortened } from "./elements.ts";
import type { Session } from "./session.ts";
import type { Stored } from "./storage.ts";

/** A query, with all that is needed to run it again. */
export interface Draft {
  /** Empty if the tenant has none. */
  readonly graph: string;
  readonly query: string;
  /** Each parameter's value, as it was typed. */
  readonly parameters: Readonly<Record<string, string>>;
  readonly dialect: string;
}

interface Entry {
  readonly draft: Draft;
  readonly time: number;
}

const MOST_ENTRIES = 100;
/** A site gets some 5 MB of storage, for all of its tenants. */
const MOST_CHARACTERS = 500_000;
const LONGEST_PREVIEW = 400;

/** The queries that were run, newest first. They may hold private values, so they outlast the tab only if asked to. */
export class QueryHistory {
  readonly #inTab: Stored<Entry[]>;
  readonly #onDevice: Stored<Entry[]>;

  constructor(session: Session) {
    this.#inTab = session.stored("sessionStorage", "history");
    this.#onDevice = session.stored("localStorage", "history");
  }

  add(draft: Draft): void {
    const text = JSON.stringify(draft);
    if (text.length > MOST_CHARACTERS) return;
    const others = this.#entries.filter((entry) => JSON.stringify(entry.draft) !== text);
    let room = MOST_CHARACTERS;
    const entries = [{ draft, time: Date.now() }, ...others].slice(0, MOST_ENTRIES).filter((entry) => {
      room -= JSON.stringify(entry.draft).length;
      return room >= 0;
    });
    this.#store.write(entries);
  }

  /** Lists the entries that `isVisible` allows, and gives `recall` the one that is chosen. */
  show(isVisible: (draft: Draft) => boolean, recall: (draft: Draft) => void): void {
    const list = element("ol", { id: "history-list" });
    const search = element("input", { type: "search", ariaLabel: "Search the history", placeholder: "Search" });
    const row = ({ draft, time }: Entry): HTMLElement => {
      const choose = (): void => {
        dialog.close();
        recall(draft);
      };
      const values = Object.entries(draft.parameters).map(([name, value]) => `$${name} = ${shortened(value, 30)}`);
      const facts = [draft.graph, new Date(time).toLocaleString(), ...values].filter(Boolean).join(" · ");
      const preview = element("code", {}, shortened(draft.query, LONGEST_PREVIEW));
      return element("li", {}, element("button", { type: "button", onclick: choose }, preview, muted(facts)));
    };
    const fill = (): void => {
      const wanted = search.value.toLowerCase();
      const found = this.#entries.filter(({ draft }) => isVisible(draft) && draft.query.toLowerCase().includes(wanted));
      list.replaceChildren(
        ...(found.length > 0 ? found.map(row) : [element("li", { className: "empty" }, "No queries")]),
      );
    };
    const clear = (): void => {
      this.#store.write([]);
      fill();
    };
    const keep = element("input", { type: "checkbox", checked: this.#store === this.#onDevice });
    keep.onchange = () => this.#moveTo(keep.checked ? this.#onDevice : this.#inTab);
    search.oninput = fill;
    fill();
    const dialog = showDialog(
      "History",
      search,
      list,
      element(
        "div",
        { className: "row" },
        element("label", { className: "row spacer" }, keep, "Keep it after this tab closes"),
        button("Clear", clear),
        button("Close", () => dialog.close()),
      ),
    );
  }

  get #store(): Stored<Entry[]> {
    return this.#onDevice.read() === null ? this.#inTab : this.#onDevice;
  }

  /** Read each time, since another tab may have added to them. */
  get #entries(): Entry[] {
    return this.#store.read() ?? [];
  }

  #moveTo(store: Stored<Entry[]>): void {
    const entries = this.#entries;
    this.#inTab.erase();
    this.#onDevice.erase();
    store.write(entries);
  }
}
