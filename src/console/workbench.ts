import { type Client, gql, type QueryOptions, type Result } from "../client/index.ts";
import { Loader, type Progress } from "../loader/index.ts";
import { resetColours } from "./colours.ts";
import { byId, counted } from "./dom.ts";
import { QueryEditor } from "./editor.ts";
import { elementsIn, type GraphElement } from "./elements.ts";
import { askHowToImport } from "./import-form.ts";
import { paragraphs, wordsFor } from "./messages.ts";
import { Picture } from "./picture.ts";
import { samplesFor } from "./samples.ts";
import { type Schema, showSidebar } from "./sidebar.ts";
import { showTable } from "./table.ts";

const EXPLAINED = /^\s*(?:EXPLAIN|PROFILE)\b/i;

/** The editor, the results and the graph that they are about. */
export class Workbench {
  client: Client | null = null;
  readonly picture = new Picture((id) => this.#neighboursOf(id));
  readonly #editor = new QueryEditor(byId("editor"), () => this.run());
  readonly #graphs = byId<HTMLSelectElement>("graph");
  readonly #dialects = byId<HTMLSelectElement>("dialect");
  /** The last query that the console itself wrote. It is in GQL or SQL, whichever dialect is chosen. */
  #sample = "";
  /** Only the latest request may show its answer. */
  #turn = 0;

  /** Lists the tenant's graphs, and shows a piece of one. */
  async open(graph?: string): Promise<void> {
    await this.#attempt((client) => this.#refresh(client, graph));
    if (this.#graphs.value !== "") await this.run(samplesFor(this.#graphs.value)[0].query);
  }

  async run(sample?: string): Promise<void> {
    this.#sample = sample ?? this.#sample;
    const query = sample ?? this.#editor.text;
    if (query !== this.#editor.text) this.#editor.text = query;
    if (EXPLAINED.test(query)) return this.explain();
    await this.#query(query, 0, async (result, client) => {
      showTable(result.columns, result.rows);
      this.picture.replace(elementsIn(result.rows));
      this.show(this.picture.isEmpty ? "table" : "picture");
      if (result.columns.length === 0 || result.stats.storageWrites > 0) await this.#refresh(client);
    });
  }

  async explain(): Promise<void> {
    const { text } = this.#editor;
    const prefix = EXPLAINED.test(text) ? "" : "EXPLAIN\n";
    await this.#query(prefix + text, Number(prefix !== ""), ({ rows }) => {
      byId("plan").textContent = rows.join("\n");
      this.show("plan");
    });
  }

  async import(file: File): Promise<void> {
    if (/\.(?:gql|sql)$/i.test(file.name)) {
      this.#editor.text = await file.text();
      return;
    }
    await this.#attempt(async (client) => {
      const request = await askHowToImport(client, file, this.#graphs.value || "MyGraph");
      if (request === null) return;
      const onProgress = ({ phase, share }: Progress): void => {
        byId("status").textContent = `${file.name}: ${phase} ${Math.floor(share * 100)}%`;
      };
      const { stats, warnings, columns = [] } = await new Loader({ ...request, onProgress }).load();
      await this.open(request.graph);
      const types = columns.map(({ name, type }) => `${name} ${type}`).join(", ");
      const imported = counted(stats.rows - stats.rowsSkipped, "element");
      say([`Imported ${imported} from ${file.name}${types && `: ${types}`}`, ...warnings]);
    });
  }

  /** Opening the plan must run nothing, and PROFILE does run its query. */
  choose(view: string): void {
    if (view === "plan" && !EXPLAINED.test(this.#editor.text)) this.explain();
    else this.show(view);
  }

  show(view: string): void {
    for (const tab of document.querySelectorAll<HTMLElement>("[role=tab]")) {
      tab.ariaSelected = String(tab.dataset.view === view);
      byId(tab.dataset.view ?? "").hidden = tab.dataset.view !== view;
    }
    if (view === "picture") this.picture.arrange();
  }

  /** `addedLines` stand before the editor's own text. */
  #query(
    text: string,
    addedLines: number,
    present: (result: Result<unknown[]>, client: Client) => unknown,
  ): Promise<void> {
    const turn = ++this.#turn;
    const chosen = this.#editor.text === this.#sample ? "" : this.#dialects.value;
    const dialect = (chosen || undefined) as QueryOptions["dialect"];
    this.#editor.underline(null);
    return this.#attempt(async (client) => {
      byId("status").textContent = "Running…";
      const start = performance.now();
      const result = await client
        .query<unknown[]>(text, { graph: this.#graphs.value || undefined, dialect, raw: true })
        .catch((error) => {
          if (error.column !== undefined)
            this.#editor.underline({ line: error.line - addedLines, column: error.column, message: error.message });
          throw error;
        });
      if (turn !== this.#turn) return;
      const { rows, steps, storageReads, storageWrites } = result.stats;
      const keys = `${counted(storageReads, "key")} read${storageWrites > 0 ? `, ${storageWrites} written` : ""}`;
      byId("status").textContent = [
        counted(rows, "row"),
        `${Math.round(performance.now() - start)} ms`,
        counted(steps, "step"),
        keys,
      ].join(" · ");
      say(result.warnings);
      await present(result, client);
    });
  }

  async #refresh(client: Client, wanted = this.#graphs.value): Promise<void> {
    const names = await client.listGraphs();
    const chosen = names.find((name) => name.toLowerCase() === wanted.toLowerCase()) ?? names.at(0);
    if (chosen !== this.#editor.schema?.name) resetColours();
    this.#graphs.replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
    this.#editor.schema = chosen === undefined ? null : ((await client.describeGraph(chosen)) as unknown as Schema);
    showSidebar(this.#editor.schema, (query) => this.run(query));
  }

  async #neighboursOf(id: string): Promise<Iterable<GraphElement>> {
    let rows: unknown[] = [];
    await this.#attempt(async (client) => {
      const neighbours = gql`MATCH (n {_id: ${id}})-[e]-(other) RETURN n, other, e LIMIT 50`;
      ({ rows } = await client.query(neighbours, { graph: this.#graphs.value, raw: true }));
    });
    return elementsIn(rows);
  }

  async #attempt(work: (client: Client) => Promise<unknown>): Promise<void> {
    try {
      if (this.client === null) throw new Error("Sign in first.");
      await work(this.client);
    } catch (error) {
      byId("status").textContent = "";
      say(wordsFor(error), "error");
    }
  }
}

function say(messages: readonly string[], className = ""): void {
  byId("messages").replaceChildren(...paragraphs(messages, className));
}
