export type Child = Node | string;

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

export function note(text: string): HTMLElement {
  return element("p", { className: "empty" }, text);
}

export function button(text: string, onclick: () => void): HTMLElement {
  return element("button", { type: "button", onclick }, text);
}

export function definitions(entries: readonly (readonly [string, Child])[]): HTMLElement {
  return element("dl", {}, ...entries.flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)]));
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;
}

export interface Field {
  readonly name: string;
  readonly label: string;
  readonly input?: Partial<HTMLInputElement>;
  /** The words for each value, which makes it a list to choose from. */
  readonly choices?: Readonly<Record<string, string>>;
}

export type Answers = Record<string, string>;

export function showDialog(title: string, ...content: readonly Child[]): HTMLDialogElement {
  const dialog = byId<HTMLDialogElement>("dialog");
  dialog.replaceChildren(element("h2", { id: "dialog-title" }, title), ...content);
  dialog.returnValue = "";
  dialog.onclose = null;
  dialog.showModal();
  return dialog;
}

/** Shows a form in the page's dialog, with `more` below its fields. Null if it is dismissed. */
export function ask(
  title: string,
  fields: readonly Field[],
  action: string,
  ...more: Child[]
): Promise<Answers | null> {
  const form = element(
    "form",
    { method: "dialog" },
    ...fields.map((field) => element("label", {}, muted(field.label), controlFor(field))),
    ...more,
    element("button", { className: "primary", value: "submit" }, action),
    button("Cancel", () => dialog.close("")),
  );
  const dialog = showDialog(title, form);
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "submit" ? answersIn(form) : null);
  });
}

export function answersIn(form: HTMLFormElement): Answers {
  return Object.fromEntries(Array.from(new FormData(form), ([name, value]) => [name, String(value).trim()]));
}

function controlFor({ name, input, choices }: Field): HTMLElement {
  if (choices === undefined) return element("input", { name, ...input });
  return element("select", { name }, ...Object.entries(choices).map(([value, words]) => new Option(words, value)));
}
