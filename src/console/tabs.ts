import { byId } from "./dom.ts";

/** Each is the id of a pane. */
export type View = "table" | "picture" | "plan" | "diagram";

const KEY_STEPS: Readonly<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

/** The tabs above the results. They are one stop for the Tab key, and the arrow keys move between them. */
export class Tabs {
  readonly #tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];
  #view: View = "table";

  constructor(choose: (view: View) => void) {
    for (const [index, tab] of this.#tabs.entries()) {
      // A pane that scrolls must take the focus, or the keyboard could not scroll it. A drawing takes it for itself.
      if (["table", "plan"].includes(viewOf(tab))) byId(viewOf(tab)).tabIndex = 0;
      tab.onclick = () => choose(viewOf(tab));
      tab.onkeydown = ({ key }) => {
        if (!(key in KEY_STEPS)) return;
        const next = this.#tabs[(index + KEY_STEPS[key] + this.#tabs.length) % this.#tabs.length];
        next.focus();
        next.click();
      };
    }
  }

  get view(): View {
    return this.#view;
  }

  set view(view: View) {
    this.#view = view;
    for (const tab of this.#tabs) {
      const isChosen = viewOf(tab) === view;
      tab.ariaSelected = String(isChosen);
      tab.tabIndex = isChosen ? 0 : -1;
      byId(viewOf(tab)).hidden = !isChosen;
    }
  }
}

function viewOf(tab: HTMLElement): View {
  return tab.getAttribute("aria-controls") as View;
}
