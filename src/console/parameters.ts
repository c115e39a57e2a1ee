import { parseExact } from "../client/exact.ts";
import { fromExactInput } from "../client/exact-input.ts";
import { float64, TypedValue } from "../client/index.ts";
import { byId, element, muted } from "./dom.ts";
import type { Draft } from "./history.ts";

const TYPE_NAMES: Readonly<Record<string, string>> = {
  bigint: "INT64",
  number: "FLOAT64",
  boolean: "BOOL",
  string: "STRING",
  object: "STRUCT",
};

/** A field for each parameter of the query. A value is remembered while its parameter is out of the text. */
export class ParameterFields {
  readonly #typed = new Map<string, string>();
  readonly #onChange: () => void;
  #names: readonly string[] = [];

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /** Those that are shown and filled in. */
  get values(): Draft["parameters"] {
    const entries = this.#names.map((name) => [name, this.#typed.get(name) ?? ""]);
    return Object.fromEntries(entries.filter(([, text]) => text !== ""));
  }

  set values(values: Draft["parameters"]) {
    for (const [name, text] of Object.entries(values)) this.#typed.set(name, text);
    this.#render();
  }

  show(names: readonly string[]): void {
    if (String(names) === String(this.#names)) return;
    this.#names = names;
    this.#render();
  }

  #render(): void {
    byId("parameters").replaceChildren(...this.#names.map((name) => this.#field(name)));
  }

  #field(name: string): HTMLElement {
    const value = this.#typed.get(name) ?? "";
    const type = muted(typeOf(value));
    const input = element("input", { value, ariaLabel: `$${name}`, placeholder: "JSON or text", spellcheck: false });
    input.autocapitalize = "none";
    input.oninput = () => {
      this.#typed.set(name, input.value);
      type.textContent = typeOf(input.value);
      this.#onChange();
    };
    return element("label", { className: "row" }, element("code", {}, `$${name}`), input, type);
  }
}

/** The values to send. It throws if one cannot be read. */
export function parseParameters(typed: Draft["parameters"]): Record<string, unknown> {
  const entries = Object.entries(typed).map(([name, text]) => {
    try {
      return [name, parseValue(text)];
    } catch (cause) {
      throw new Error(`The value of $${name} cannot be read. ${(cause as Error).message}`, { cause });
    }
  });
  return Object.fromEntries(entries);
}

/** JSON, with the API's exact forms. What does not even start like JSON is text, with or without single quotes. */
function parseValue(typed: string): unknown {
  const text = typed.trim();
  if (/^-?(?:0|[1-9]\d*)$/.test(text)) return BigInt(text);
  if (/^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text)) return float64(Number(text));
  if (/^(?:true|false|null)$/i.test(text)) return JSON.parse(text.toLowerCase());
  if (/^["[{]/.test(text)) return fromExactInput(parseExact(text));
  return /^'(.*)'$/.exec(text)?.[1] ?? typed;
}

/** Shown beside the field, so that `7` is not taken for `"7"`. */
function typeOf(text: string): string {
  if (text === "") return "";
  try {
    const value = parseValue(text);
    if (value instanceof TypedValue) return value.type;
    if (Array.isArray(value)) return "ARRAY";
    return value === null ? "NULL" : TYPE_NAMES[typeof value];
  } catch {
    return "invalid";
  }
}
