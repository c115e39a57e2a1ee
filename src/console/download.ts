import { csvHeader, csvLine, jsonWriter } from "../display/rows.ts";
import type { Answer } from "./answer.ts";
import { ask, element } from "./dom.ts";

/** A file of one format: its words in the list, and its content. */
export type Offers = Readonly<Record<string, { readonly title: string; content(): Blob }>>;

/** The browser may still be reading the file after the click. */
const URL_LIFE_MS = 60_000;

/** As the command writes them. */
export function rowOffers({ columns, rows }: Answer): Offers {
  return {
    csv: {
      title: "CSV",
      content: () => new Blob([csvHeader(columns), ...rows.map((row) => csvLine(columns, row))], { type: "text/csv" }),
    },
    json: {
      title: "JSON",
      content: () => new Blob([`[\n${rows.map(jsonWriter(columns)).join(",\n")}\n]\n`], { type: "application/json" }),
    },
  };
}

/** Asks for a format, and saves the file as `name` with that format's extension. */
export async function download(name: string, offers: Offers): Promise<void> {
  const choices = Object.fromEntries(Object.entries(offers).map(([extension, { title }]) => [extension, title]));
  const answers = await ask("Download", [{ name: "format", label: "Format", choices }], "Download");
  if (answers === null) return;
  const href = URL.createObjectURL(offers[answers.format].content());
  element("a", { href, download: `${name}.${answers.format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFE_MS);
}
