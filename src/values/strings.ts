const FIRST_SURROGATE = 0xd800;
const AFTER_SURROGATES = 0xe000;
const LONGEST_EXCERPT = 60;

/** Orders by code point, as UTF-8 does. JavaScript's `<` orders by UTF-16 unit, which differs above U+D7FF. */
export function compareStrings(a: string, b: string): number {
  if (a === b) return 0;
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const left = a.charCodeAt(i);
    const right = b.charCodeAt(i);
    if (left === right) continue;
    return left < FIRST_SURROGATE || right < FIRST_SURROGATE ? left - right : unitRank(left) - unitRank(right);
  }
  return a.length - b.length;
}

function unitRank(unit: number): number {
  return unit < AFTER_SURROGATES ? unit + 0x10000 : unit;
}

/**
 * An equal string that does not keep alive a longer one that it may be a slice of. Joining and cutting makes a copy.
 */
export function detached(text: string): string {
  return ` ${text}`.slice(1);
}

/** As much of a user's text as belongs in an error message. */
export function excerpt(text: string): string {
  return (text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT)}…` : text).toWellFormed();
}

export function zeroPadded(integer: number | bigint, width: number): string {
  return String(integer).padStart(width, "0");
}
