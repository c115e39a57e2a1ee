import { runtimeError } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";

/** A format such as `S$999,990.00`. Digit runs hold `0`, `9`, `X`, `x` and commas. */
export interface NumberModel {
  readonly whole: string;
  readonly point: "" | "." | "V";
  readonly fraction: string;
  /** As written, for its case. */
  readonly exponent: string;
  readonly roman: string;
  readonly sign: "" | "leading" | "S" | "MI" | "PR";
  readonly currency: string;
  readonly blankZero: boolean;
  readonly compact: boolean;
}

const TOKEN = /EEEE|FM|MI|PR|RN|./gis;
/** The elements that may stand anywhere. */
const FLAGS = ["FM", "B", "$", "C", "L"];
const SHAPE = /^(S?)((?:[09X][09X,]*)?)(?:([.V])([09]*))?(EEEE)?(S|MI|PR)?$/i;
const MOST_HEX_DIGITS = 16;

export function readNumberModel(format: string): NumberModel {
  const refuse = (reason: string): Error => runtimeError(`Invalid format "${excerpt(format)}": ${reason}`);
  const flags = new Map<string, string>();
  let shape = "";
  for (const [token] of format.matchAll(TOKEN)) {
    const name = token.toUpperCase();
    const flag = "$CL".includes(name) ? "currency" : name;
    if (flags.has(flag)) throw refuse(`${name} repeats an element`);
    if (FLAGS.includes(name)) flags.set(flag, token);
    else shape += name === "D" ? "." : name === "G" ? "," : token;
  }
  const currency = currencyText(flags.get("currency"));
  const style = { currency, blankZero: flags.has("B"), compact: flags.has("FM") };
  const decorated = currency !== "" || style.blankZero;
  if (shape.toUpperCase() === "RN") {
    if (decorated) throw refuse("RN goes only with FM");
    return { ...style, whole: "", point: "", fraction: "", exponent: "", sign: "", roman: shape };
  }
  const match = SHAPE.exec(shape);
  if (match === null) throw refuse("an element is unknown or out of place");
  const [, leading, whole, written = "", fraction = "", exponent = "", trailing = ""] = match;
  const point = written.toUpperCase() as NumberModel["point"];
  if (whole + fraction === "") throw refuse("it has no digit");
  if (leading !== "" && trailing !== "") throw refuse("it has two signs");
  if (exponent !== "" && (point === "V" || whole.includes(","))) throw refuse("EEEE cannot go with V or a separator");
  if (/x/i.test(whole) && (decorated || /[9,]/.test(whole) || point + exponent !== "")) {
    throw refuse("X goes only with 0, FM and a sign");
  }
  if (/x/i.test(whole) && whole.length > MOST_HEX_DIGITS) throw refuse("it has more than 16 hexadecimal digits");
  const sign = leading === "" ? (trailing.toUpperCase() as NumberModel["sign"]) : "leading";
  return { ...style, whole, point, fraction, exponent, sign, roman: "" };
}

function currencyText(element: string | undefined): string {
  if (element === "C") return "USD";
  if (element === "c") return "usd";
  return element === undefined ? "" : "$";
}
