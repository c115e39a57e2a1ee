import type { Client } from "../client/index.ts";
import { type Format, Loader, type LoadRequest, type Preview, type Progress } from "../loader/index.ts";
import { type Answers, answersIn, ask, counted, element, type Field } from "./dom.ts";
import { paragraphs, showStatus, wordsFor } from "./messages.ts";

const TABLE_FIELDS: readonly Field[] = [
  { name: "label", label: "The label of every row", input: { placeholder: "From the file's name" } },
  { name: "id", label: "For nodes: the id column, by name or position" },
  { name: "source", label: "For edges: the column of the source's id" },
  { name: "target", label: "For edges: the column of the target's id" },
];
const COMMON_FIELDS: readonly Field[] = [
  {
    name: "missingNodes",
    label: "If an edge's end is missing",
    choices: { "": "Refuse the file", create: "Create the node", skip: "Skip the edge" },
  },
  {
    name: "mode",
    label: "If an id exists",
    choices: { "": "Refuse the file", merge: "Add to the element", upsert: "Replace the element" },
  },
  { name: "more", label: "Other options", input: { placeholder: "types=zip:STRING dates=DMY" } },
];
const MOST_GROUPS = 10;
/** A preview reads the whole file, so a larger one waits to be asked. */
const PREVIEWED_BYTES = 5e6;

/** Imports a file as the user says, and gives its graph and what to say of it. Null if the user backs out. */
export async function importFile(
  client: Client,
  file: File,
  graph: string,
): Promise<{ graph: string; messages: string[] } | null> {
  const request = await askHowToImport(client, file, graph);
  if (request === null) return null;
  const onProgress = ({ phase, share }: Progress): void =>
    showStatus(`${file.name}: ${phase} ${Math.floor(share * 100)}%`);
  const { stats, warnings, columns = [] } = await new Loader({ ...request, onProgress }).load();
  showStatus("");
  const types = columns.map(({ name, type }) => `${name} ${type}`).join(", ");
  const imported = `Imported ${counted(stats.rows - stats.rowsSkipped, "element")} from ${file.name}${types && `: ${types}`}`;
  return { graph: request.graph, messages: [imported, ...warnings] };
}

/** Asks where a file should go and how to read it, and shows what the answers would give. */
async function askHowToImport(client: Client, file: File, graph: string): Promise<LoadRequest | null> {
  const base = { client, graph, bytes: file, name: file.name, options: new Map() };
  const format = await new Loader(base).format();
  const requestFor = ({ graph: chosen, more, ...named }: Answers): LoadRequest => {
    const given = Object.entries(named).filter(([, value]) => value !== "");
    const others = new URLSearchParams(more.replace(/\s+(?=\w+=)/g, "&"));
    return { ...base, graph: chosen, format, options: new Map([...given, ...others]) };
  };
  const pane = element("div", { id: "preview", tabIndex: 0 });
  const answers = ask(`Import ${file.name}`, fieldsFor(format, graph), "Import", pane);
  const form = pane.closest("form") as HTMLFormElement;
  let turn = 0;
  const preview = async (): Promise<void> => {
    const own = ++turn;
    pane.replaceChildren(...paragraphs(["Reading…"], "muted"));
    const shown = await new Loader(requestFor(answersIn(form)))
      .preview()
      .then(contentOf, (error) => paragraphs(wordsFor(error), "error"));
    if (own === turn) pane.replaceChildren(...shown);
  };
  const button = element("p", {}, element("button", { type: "button", onclick: preview }, "Preview"));
  const offer = (): void => {
    turn++;
    // Leaving a field for the button is a change too, and must not take the button from under the click.
    if (!button.isConnected) pane.replaceChildren(button);
  };
  const refresh = file.size <= PREVIEWED_BYTES ? preview : offer;
  form.onchange = refresh;
  refresh();
  return answers.then((given) => given && requestFor(given));
}

function fieldsFor(format: Format, graph: string): Field[] {
  const graphField = {
    name: "graph",
    label: "Graph (created if it is missing)",
    input: { value: graph, required: true },
  };
  return [graphField, ...(format === "ndjson" || format === "graphml" ? [] : TABLE_FIELDS), ...COMMON_FIELDS];
}

function contentOf({ description, warnings, groups }: Preview): HTMLElement[] {
  const row = (tag: "th" | "td", cells: readonly string[]): HTMLElement =>
    element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const tables = groups.slice(0, MOST_GROUPS).flatMap((group) => {
    const [names, ...rows] = group.table();
    return [
      ...paragraphs([group.title]),
      element("table", {}, row("th", names), ...rows.map((cells) => row("td", cells))),
    ];
  });
  return [...paragraphs([`${description}.`, ...warnings], "muted"), ...tables];
}
