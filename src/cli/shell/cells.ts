// Values as text for a terminal, and the number of its columns that they take.
import stringWidth from "string-width";
import type { Edge, Node } from "../../client/index.ts";
import { isElement, isPath, valueText } from "../../display/values.ts";
import { unicodeEscape, visible } from "../output.ts";

/** In a table, a longer list is cut, so that an embedding does not crowd out the properties after it. */
const MOST_ITEMS = 8;
/** Bare, these would look like NULL, like nothing, like a quoted string, or like other text. */
const NEEDS_QUOTES = /^(?:null)?$|^['\s]|\s$|\p{Cc}/iu;
/** These end a line, or reorder the text around them, though they are not control characters. */
const LAYOUT_MARKS = /[\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** In UTF-16 units: a family of emoji takes 11. */
const LONGEST_GRAPHEME = 16;
const graphemes = new Intl.Segmenter();

/** `isWhole` asks for every item of a list, and for the `_id` of every node. */
export function cellText(value: unknown, type: string, isWhole: boolean): string {
  const mostItems = isWhole ? undefined : MOST_ITEMS;
  const withId = (element: Node | Edge): Node | Edge =>
    element.kind === "node" && (isWhole || Object.keys(element.properties).length === 0)
      ? { ...element, properties: { _id: element.id, ...element.properties } }
      : element;
  if (isElement(value)) return printable(valueText(withId(value), mostItems));
  if (isPath(value)) return printable(valueText({ ...value, elements: value.elements.map(withId) }, mostItems));
  if (type === "JSON" && value !== null) return printable(JSON.stringify(value));
  return printable(typeof value === "string" && !NEEDS_QUOTES.test(value) ? value : valueText(value, mostItems));
}

/** A path or a list with only what names each node in it, for a cell that would otherwise show just the first. */
export function outline(value: unknown): unknown {
  const named = (item: unknown): unknown => {
    if (!isElement(item)) return outline(item);
    const texts = Object.entries(item.properties).filter(([, property]) => typeof property === "string");
    const caption = texts.find(([name]) => /name|title/i.test(name));
    return { ...item, properties: item.kind === "node" && caption ? Object.fromEntries([caption]) : {} };
  };
  if (isPath(value)) return { ...value, elements: value.elements.map(named) };
  return Array.isArray(value) ? value.map(named) : value;
}

/** With escapes, as a query would write them, for all that a terminal would obey rather than show. */
export function printable(text: string): string {
  return visible(text).replace(LAYOUT_MARKS, unicodeEscape);
}

/** The text, or as much of its start as fits beside an ellipsis. It never splits an emoji or an accented letter. */
export function clipped(text: string, width: number): string {
  if (text.length <= width / 2) return text;
  // Some releases of Node.js copy the whole text for each segment.
  const start = text.slice(0, width * LONGEST_GRAPHEME);
  let used = 0;
  let end = 0;
  for (const { segment, index } of graphemes.segment(start)) {
    used += stringWidth(segment);
    if (used > width) return `${text.slice(0, end)}…`;
    if (used < width) end = index + segment.length;
  }
  return start === text ? text : `${text.slice(0, end)}…`;
}

export function padded(text: string, width: number, toRight = false): string {
  const space = " ".repeat(Math.max(0, width - stringWidth(text)));
  return toRight ? space + text : text + space;
}
