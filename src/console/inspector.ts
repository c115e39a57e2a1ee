import { byId, element } from "./dom.ts";

const panel = byId("inspector");
/** What had the focus before, and gets it back. */
let opener: Element | null = null;

/** Shows details beside the results. `takesFocus` is for one that a button opened. */
export function inspect(title: readonly (Node | string)[], content: readonly Node[], takesFocus: boolean): void {
  const close = element(
    "button",
    { type: "button", className: "plain", ariaLabel: "Close", onclick: closeInspector },
    "✕",
  );
  if (!panel.contains(document.activeElement)) opener = document.activeElement;
  panel.replaceChildren(
    element("div", { className: "row" }, element("strong", { className: "row spacer" }, ...title), close),
    ...content,
  );
  panel.hidden = false;
  panel.scrollTop = 0;
  if (takesFocus) panel.focus();
}

export function closeInspector(): void {
  if (panel.contains(document.activeElement) && opener instanceof HTMLElement) opener.focus();
  panel.hidden = true;
}
