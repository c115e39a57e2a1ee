// Values as compact pieces of the page. What is left out is one click away, in the inspector.
import { isElement, isPath, isRecord, pathParts, quotedName, valueText } from "../display/values.ts";
import type { LabelColours } from "./colours.ts";
import { type Child, counted, element, muted } from "./dom.ts";
import { captionOf, type GraphElement, shortened } from "./elements.ts";
import { inspect } from "./inspector.ts";

export interface CellContext {
  readonly colours: LabelColours;
  inspectElement(chosen: GraphElement): void;
}

/** A cell is one line of about this many characters. It is cut only between items, or within text. */
const CELL_LENGTH = 80;
/** What a node or an edge counts for. */
const CHIP_LENGTH = 8;
/** A longer list, such as a vector, shows only its first few items. */
const LONGEST_WHOLE_LIST = 12;
const FIRST_ITEMS = 3;
const LONGEST_UNFOLDED = 200;
const LONGEST_INSPECTED = 100_000;

export function cellContent(value: unknown, context: CellContext): Child[] {
  const writer = new CellWriter(context);
  const content = typeof value === "string" ? [writer.text(value)] : writer.parts(value);
  if (!writer.isCut) return content;
  const size = Array.isArray(value) ? counted(value.length, "item") : "Show all";
  return [
    ...content,
    " ",
    element("button", { type: "button", className: "chip", onclick: () => inspectWhole(value) }, size),
  ];
}

/** For a list of properties, where the whole of a long value unfolds in place. */
export function foldedValue(value: unknown): Child {
  const whole = wholeText(value);
  if (typeof value === "number") return element("span", { className: "unbroken" }, whole);
  if (whole.length <= LONGEST_UNFOLDED) return whole;
  const start = shortened(typeof value === "string" ? value : valueText(value, FIRST_ITEMS), LONGEST_UNFOLDED / 2);
  return element("details", {}, element("summary", {}, start), whole);
}

function wholeText(value: unknown): string {
  return shortened(typeof value === "string" ? value : valueText(value), LONGEST_INSPECTED);
}

function inspectWhole(value: unknown): void {
  inspect(["Value"], [element("p", { className: "value" }, wholeText(value))], true);
}

class CellWriter {
  isCut = false;
  readonly #context: CellContext;
  #room = CELL_LENGTH;

  constructor(context: CellContext) {
    this.#context = context;
  }

  parts(value: unknown): Child[] {
    if (isPath(value))
      return this.#joined(
        pathParts(value, (part) => part),
        "",
        (part) => this.#pathPart(part),
      );
    if (isElement(value)) return [this.#chip(value)];
    if (Array.isArray(value)) {
      const most = value.length > LONGEST_WHOLE_LIST ? FIRST_ITEMS : value.length;
      return ["[", ...this.#joined(value, ", ", (item) => this.parts(item), most), "]"];
    }
    if (isRecord(value)) {
      const field = ([name, held]: [string, unknown]): Child[] => [
        this.text(`${quotedName(name)}: `),
        ...this.parts(held),
      ];
      return ["{", ...this.#joined(Object.entries(value), ", ", field), "}"];
    }
    return [value === null ? element("span", { className: "null" }, "NULL") : this.text(valueText(value))];
  }

  text(text: string): string {
    const [line] = shortened(text, CELL_LENGTH).split(/[\r\n]/, 1);
    this.isCut ||= line !== text;
    this.#room -= line.length;
    return line;
  }

  #pathPart(part: GraphElement | string): Child[] {
    return typeof part === "string" ? [muted(part)] : this.parts(part);
  }

  #joined<Item>(
    items: readonly Item[],
    separator: string,
    show: (item: Item) => Child[],
    most = items.length,
  ): Child[] {
    const shown: Child[] = [];
    for (const [index, item] of items.entries()) {
      if (index > 0) shown.push(separator);
      if (index === most || this.#room <= 0) {
        this.isCut = true;
        return [...shown, "…"];
      }
      this.#room -= separator.length;
      shown.push(...show(item));
    }
    return shown;
  }

  #chip(shown: GraphElement): HTMLElement {
    const { colours, inspectElement } = this.#context;
    this.#room -= CHIP_LENGTH;
    const label = colours.mainLabel(shown);
    const words = shown.kind === "node" ? [muted(label ?? ""), " ", captionOf(shown)] : [label ?? "edge"];
    const chip = { type: "button", className: `chip ${shown.kind}`, onclick: () => inspectElement(shown) } as const;
    return element("button", chip, colours.swatch(shown.kind, label), ...words);
  }
}
