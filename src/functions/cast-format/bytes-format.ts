import { runtimeError } from "../../common/errors.ts";
import { decodeUtf8, encodeUtf8, fromBase64, fromLatin1, toBase64, toLatin1 } from "../../values/bytes.ts";
import { excerpt } from "../../values/strings.ts";

export interface BytesFormat {
  print(bytes: Uint8Array): string;
  read(text: string): Uint8Array;
}

/** Each character holds as many bits as the alphabet allows. `=` pads the text to a multiple of `group`. */
function radixFormat(alphabet: string, group = 1): BytesFormat {
  const width = Math.log2(alphabet.length);
  return {
    print(bytes) {
      const digits = regrouped(bytes, 8, width, Math.ceil((bytes.length * 8) / width));
      const text = toLatin1(digits.map((digit) => alphabet.charCodeAt(digit)));
      return text.padEnd(Math.ceil(text.length / group) * group, "=");
    },
    read(text) {
      const bare = (group === 1 ? text : text.replace(/={1,7}$/, "")).toUpperCase();
      const known = alphabet.toUpperCase();
      const digits = Uint8Array.from(bare, (character) => known.indexOf(character));
      const bits = digits.length * width;
      if (bits % 8 >= width || digits.some((digit) => digit >= alphabet.length)) {
        throw runtimeError(`The text is not valid base ${alphabet.length}: "${excerpt(text)}"`);
      }
      return regrouped(digits, width, 8, Math.floor(bits / 8));
    },
  };
}

/** Reads the same bits in groups of another width, with zeros after the last. */
function regrouped(groups: Uint8Array, fromWidth: number, toWidth: number, count: number): Uint8Array {
  const result = new Uint8Array(count);
  let [pending, pendingBits, next] = [0, 0, 0];
  for (let i = 0; i < count; i++) {
    for (; pendingBits < toWidth; pendingBits += fromWidth) pending = (pending << fromWidth) | (groups[next++] ?? 0);
    pendingBits -= toWidth;
    result[i] = pending >> pendingBits;
    pending &= (1 << pendingBits) - 1;
  }
  return result;
}

function checkedAscii(text: string): string {
  if (/[^\0-\x7f]/.test(text)) throw runtimeError("The value is not all ASCII");
  return text;
}

/** Unlike FROM_BASE64, a format takes only the standard alphabet. */
function readBase64(text: string): Uint8Array {
  if (/[-_]/.test(text)) throw runtimeError(`The text is not valid base64: "${excerpt(text)}"`);
  return fromBase64(text);
}

const HEX = radixFormat("0123456789abcdef");
const WHOLE_BYTES_HEX: BytesFormat = { ...HEX, read: (text) => HEX.read(text.length % 2 === 0 ? text : `0${text}`) };
const UTF8: BytesFormat = { print: decodeUtf8, read: encodeUtf8 };

const FORMATS: ReadonlyMap<string, BytesFormat> = new Map([
  ["BASE2", radixFormat("01")],
  ["BASE8", radixFormat("01234567")],
  ["BASE16", WHOLE_BYTES_HEX],
  ["HEX", WHOLE_BYTES_HEX],
  ["BASE32", radixFormat("ABCDEFGHIJKLMNOPQRSTUVWXYZ234567", 8)],
  ["BASE64", { print: toBase64, read: readBase64 }],
  ["BASE64M", { print: (bytes) => toBase64(bytes).replace(/.{76}(?!$)/g, "$&\n"), read: readBase64 }],
  ["ASCII", { print: (bytes) => checkedAscii(toLatin1(bytes)), read: (text) => fromLatin1(checkedAscii(text)) }],
  ["UTF-8", UTF8],
  ["UTF8", UTF8],
]);

export function bytesFormat(name: string): BytesFormat {
  const format = FORMATS.get(name.toUpperCase());
  if (format !== undefined) return format;
  throw runtimeError(
    `Invalid format "${excerpt(name)}"`,
    `The formats of BYTES are ${[...FORMATS.keys()].join(", ")}.`,
  );
}
