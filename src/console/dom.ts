type Child = Node | string;

/** Strings become text nodes, so nothing that is stored is ever read as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

export function muted(text: string): HTMLElement {
  return element("span", { className: "muted" }, text);
}

export function definitions(entries: readonly (readonly [string, string])[]): HTMLElement {
  return element("dl", {}, ...entries.flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)]));
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;
}

export interface Field {
  readonly name: string;
  readonly label: string;
  readonly input?: Partial<HTMLInputElement>;
}

/** Shows a form in the page's dialog. Null if it is dismissed. */
export function ask(title: string, fields: readonly Field[], action: string): Promise<Record<string, string> | null> {
  const dialog = byId<HTMLDialogElement>("dialog");
  const cancel = element("button", { type: "button", onclick: () => dialog.close("") }, "Cancel");
  const form = element(
    "form",
    { method: "dialog" },
    element("strong", {}, title),
    ...fields.map(({ name, label, input }) => element("label", {}, muted(label), element("input", { name, ...input }))),
    element("button", { className: "primary", value: "submit" }, action),
    cancel,
  );
  dialog.replaceChildren(form);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      const answers = Array.from(new FormData(form), ([name, value]) => [name, String(value).trim()]);
      resolve(dialog.returnValue === "submit" ? Object.fromEntries(answers) : null);
    };
  });
}
