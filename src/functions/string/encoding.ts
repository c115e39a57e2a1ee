import { runtimeError } from "../../common/errors.ts";
import { encodeUtf8 } from "../../values/bytes.ts";
import { arrayOf, BYTES, INT64, STRING, type Type } from "../../values/type.ts";
import type { Int64 } from "../../values/value.ts";
import { bytesFormat } from "../cast-format/bytes-format.ts";
import { type FunctionDeclaration, type Overload, overload, scalar } from "../declare.ts";
import { allowed } from "./building.ts";
import { allowPieces, TEXT, textual } from "./text.ts";

const lenientDecoder = new TextDecoder("utf-8", { fatal: false, ignoreBOM: true });

function character(codePoint: Int64): string {
  const isSurrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
  if (codePoint < 0 || codePoint > 0x10ffff || isSurrogate) throw runtimeError(`Invalid code point ${codePoint}`);
  return String.fromCodePoint(Number(codePoint));
}

function byte(value: Int64): number {
  if (value < 0 || value > 255) throw runtimeError(`Invalid byte ${value}`);
  return Number(value);
}

function printing(format: string, source: Type): Overload {
  return overload([source], STRING, (context, value: string | Uint8Array) =>
    allowed(context, bytesFormat(format).print(typeof value === "string" ? encodeUtf8(value) : value)),
  );
}

function radix(format: string, described: string, readerAliases: readonly string[]): FunctionDeclaration[] {
  return [
    scalar(`TO_${format}`, `Bytes as ${described} text.`, [printing(format, BYTES)]),
    scalar([`FROM_${format}`, ...readerAliases], `The bytes that ${described} text stands for.`, [
      overload([STRING], BYTES, ({ budget }, text: string) => {
        budget.step(text.length);
        return bytesFormat(format).read(text);
      }),
    ]),
  ];
}

export const ENCODING: readonly FunctionDeclaration[] = [
  scalar("ASCII", "The first byte, or the code of an ASCII first character; 0 if empty.", [
    overload([STRING], INT64, (_, text: string) => {
      if (text.charCodeAt(0) > 127) throw runtimeError("The first character is not ASCII");
      return text.codePointAt(0) ?? 0;
    }),
    overload([BYTES], INT64, (_, bytes: Uint8Array) => bytes[0] ?? 0),
  ]),
  scalar("UNICODE", "The first code point; 0 if empty.", [
    overload([STRING], INT64, (_, text: string) => text.codePointAt(0) ?? 0),
  ]),
  scalar("CHR", "The character with a code point; empty for 0.", [
    overload([INT64], STRING, (_, codePoint: Int64) => (codePoint === 0 ? "" : character(codePoint))),
  ]),
  scalar(
    "TO_CODE_POINTS",
    "The code points or the bytes, as numbers.",
    textual([TEXT], arrayOf(INT64), ({ budget }, text: string) => {
      allowPieces(budget, text.length >> 2);
      return Array.from(text, (item) => item.codePointAt(0) as number);
    }),
  ),
  scalar("CODE_POINTS_TO_STRING", "The string of these code points; NULL if any is.", [
    overload([arrayOf(INT64)], STRING, ({ budget }, codePoints: (Int64 | null)[]) => {
      budget.step(codePoints.length);
      return codePoints.includes(null) ? null : (codePoints as Int64[]).map(character).join("");
    }),
  ]),
  scalar("CODE_POINTS_TO_BYTES", "The bytes with these values; NULL if any is.", [
    overload([arrayOf(INT64)], BYTES, ({ budget }, values: (Int64 | null)[]) => {
      budget.step(values.length);
      return values.includes(null) ? null : Uint8Array.from(values as Int64[], byte);
    }),
  ]),
  scalar("SAFE_CONVERT_BYTES_TO_STRING", "Bytes read as UTF-8, with U+FFFD for what is not.", [
    overload([BYTES], STRING, (_, bytes: Uint8Array) => lenientDecoder.decode(bytes)),
  ]),
  ...radix("HEX", "hexadecimal", ["UNHEX"]),
  ...radix("BASE32", "base32", []),
  ...radix("BASE64", "base64", ["UNBASE64"]),
  ...["HEX", "BASE64"].map((format) =>
    scalar(format, `TO_${format} of bytes, or of a string's UTF-8.`, [
      printing(format, STRING),
      printing(format, BYTES),
    ]),
  ),
  scalar(["GENERATE_UUID", "RANDOMUUID"], "A random UUID, as text.", [
    overload(
      [],
      STRING,
      ({ budget }) => {
        budget.step(10);
        return crypto.randomUUID();
      },
      { volatile: true },
    ),
  ]),
];
