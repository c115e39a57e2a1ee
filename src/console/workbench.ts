import { type Client, DurableGqlError, type GraphInfo, gql, type QueryOptions } from "../client/index.ts";
import { type Answer, readAnswer } from "./answer.ts";
import { LabelColours } from "./colours.ts";
import { byId } from "./dom.ts";
import { elementsIn, type GraphElement } from "./elements.ts";
import { type Draft, QueryHistory } from "./history.ts";
import { importFile } from "./import-form.ts";
import { attempt, say, showOutcome, showStatus } from "./messages.ts";
import { parseParameters } from "./parameters.ts";
import { QueryForm } from "./query-form.ts";
import { asksForPlan, graphNamedIn } from "./query-text.ts";
import { Results } from "./results.ts";
import { FIRST_SAMPLE } from "./samples.ts";
import { fetchConnections } from "./schema-diagram.ts";
import type { Session } from "./session.ts";
import { showSidebar } from "./sidebar.ts";
import type { Stored } from "./storage.ts";
import type { View } from "./tabs.ts";

const CANCELLED = "Cancelled. If the query writes, it may still be applied, whole or not at all.";

/** Ties the editor, the sidebar and the results to one tenant's graphs. */
export class Workbench {
  readonly results = new Results({
    opened: (view) => this.#fill(view),
    run: (query) => this.#runSample(query),
    neighboursOf: (id) => this.#neighboursOf(id),
  });
  readonly #form = new QueryForm(
    () => this.run(),
    () => this.#saveDraft(),
  );
  readonly #client: Client;
  readonly #history: QueryHistory;
  readonly #draft: Stored<Draft>;
  #schema: GraphInfo | null = null;
  #colours = new LabelColours();
  #running: AbortController | null = null;
  /** Only the latest refresh may show what it fetched. */
  #refreshes = 0;
  /** Whether the service has accepted the token. Until then nothing that was stored is shown or overwritten. */
  #isAdmitted = false;

  constructor(session: Session) {
    this.#client = session.client;
    this.#history = new QueryHistory(session);
    this.#draft = session.stored("sessionStorage", "draft");
  }

  /** Brings back what the tab was editing. It is not run, since it may write. */
  start(): Promise<void> {
    const draft = this.#draft.read();
    return attempt(async () => {
      await this.#refresh(draft?.graph);
      const isWanted = draft !== null && draft.query !== FIRST_SAMPLE && this.#form.isUntouched;
      if (isWanted && this.#mayShow(draft)) this.#form.draft = draft;
      await this.#showPiece();
    });
  }

  /** Turns to a graph, or else to the one that is chosen in the list. */
  open(graph?: string): Promise<void> {
    this.#running?.abort();
    this.results.clear();
    showStatus("");
    say([]);
    return attempt(async () => {
      await this.#refresh(graph);
      await this.#showPiece();
    });
  }

  run(): Promise<void> {
    this.#remember();
    return this.#execute(this.#form.draft);
  }

  explain(): Promise<void> {
    const { draft } = this.#form;
    return asksForPlan(draft.query) ? this.run() : this.#execute(draft, "EXPLAIN\n");
  }

  cancel(): void {
    if (this.#running === null) return;
    this.#running.abort();
    say([CANCELLED]);
  }

  showHistory(): void {
    this.#history.show(
      (draft) => this.#mayShow(draft),
      async (draft) => {
        this.#keepUnrun();
        this.#form.draft = draft;
        this.#form.editor.focus();
        if (draft.graph !== this.#form.draft.graph) await this.open(draft.graph);
      },
    );
  }

  async import(file: File): Promise<void> {
    await attempt(async () => {
      if (/\.(?:gql|sql|cypher)$/i.test(file.name)) {
        this.#keepUnrun();
        this.#form.editor.text = await file.text();
        return;
      }
      const imported = await importFile(this.#client, file, this.#form.draft.graph || "MyGraph");
      if (imported === null) return;
      await this.open(imported.graph);
      say(imported.messages);
    });
  }

  #saveDraft(): void {
    if (this.#isAdmitted) this.#draft.write(this.#form.filedDraft);
  }

  /** The service lists only the graphs that the token may read, so a narrower token sees no query about another. */
  #mayShow({ graph }: Draft): boolean {
    return this.#isAdmitted && (graph === "" || this.#form.graphs.includes(graph));
  }

  /** Shows a piece of the graph, unless that would replace the user's query or the schema's diagram. */
  async #showPiece(): Promise<void> {
    if (this.#schema === null || !this.#form.isUntouched) return;
    this.#form.writeSample(FIRST_SAMPLE);
    if (this.results.view !== "diagram") await this.#execute(this.#form.draft);
  }

  #runSample(query: string): void {
    this.#write(query);
    this.run();
  }

  #remember(): void {
    const draft = this.#form.filedDraft;
    if (this.#isAdmitted && draft.query.trim() !== "") this.#history.add(draft);
  }

  /** Before the editor's text is replaced: what the user wrote there goes to the history rather than being lost. */
  #keepUnrun(): void {
    if (!this.#form.isUntouched) this.#remember();
  }

  #write(query: string): void {
    this.#keepUnrun();
    this.#form.writeSample(query);
    byId("sidebar").hidePopover();
  }

  /** Runs a query in place of any that is running. `prefix` is a line that goes before the editor's own. */
  async #execute(draft: Draft, prefix = ""): Promise<void> {
    this.#running?.abort();
    const running = new AbortController();
    this.#setRunning(running);
    this.#form.editor.underline(null);
    await attempt(async () => {
      const start = performance.now();
      const answer = await this.#fetchAnswer(draft, prefix, running.signal);
      const milliseconds = performance.now() - start;
      // First, so that a label that the query made has its colour.
      const graph = this.#graphAfter(draft, answer);
      if (graph !== null) await this.#refresh(graph);
      running.signal.throwIfAborted();
      showOutcome(answer, milliseconds);
      if (asksForPlan(prefix + draft.query)) this.results.showPlan(answer);
      else this.results.showAnswer(answer, this.#colours);
    });
    if (this.#running === running) this.#setRunning(null);
  }

  async #fetchAnswer(
    { graph, query, parameters, dialect }: Draft,
    prefix: string,
    signal: AbortSignal,
  ): Promise<Answer> {
    const settings = { graph: graph || undefined, dialect: (dialect || undefined) as QueryOptions["dialect"] };
    const options = { ...settings, params: parseParameters(parameters), raw: true, signal };
    try {
      return await readAnswer(this.#client.stream<unknown[]>(prefix + query, options));
    } catch (error) {
      // The last result must not pass for this query's.
      if (!signal.aborted && prefix === "") this.results.clear();
      if (error instanceof DurableGqlError && error.line !== undefined && error.column !== undefined) {
        const line = error.line - Number(prefix !== "");
        this.#form.editor.underline({ line, column: error.column, message: error.message });
      }
      throw error;
    }
  }

  /** The graph to describe afresh, if the query wrote, or read one that is not the one described. Otherwise null. */
  #graphAfter({ graph, query }: Draft, { columns, stats }: Answer): string | null {
    const named = graphNamedIn(query) ?? graph;
    const wrote = columns.length === 0 || stats === undefined || stats.storageWrites > 0;
    return wrote || named.toLowerCase() !== this.#schema?.name.toLowerCase() ? named : null;
  }

  #setRunning(running: AbortController | null): void {
    this.#running = running;
    if (running !== null) showStatus("Running…");
    else if (byId("status").textContent === "Running…") showStatus("");
    byId("cancel").hidden = running === null;
  }

  /** Lists the graphs, and describes the wanted one if there is one. */
  async #refresh(wanted = ""): Promise<void> {
    const turn = ++this.#refreshes;
    const names = await this.#client.listGraphs();
    if (turn !== this.#refreshes) return;
    this.#isAdmitted = true;
    // At once, so that another can be chosen even if this one cannot be described.
    const chosen = this.#form.listGraphs(names, wanted);
    const schema = chosen === undefined ? null : await this.#client.describeGraph(chosen);
    if (turn !== this.#refreshes) return;
    this.#schema = this.#form.editor.schema = schema;
    this.#colours = new LabelColours(schema?.labels);
    this.#saveDraft();
    showSidebar(schema, this.#colours, {
      run: (query) => this.#runSample(query),
      write: (query) => this.#write(query),
    });
    this.results.diagram.clear();
    if (this.results.view === "diagram") this.#fill("diagram");
  }

  /** Opening the plan must neither stop a query nor run one, as PROFILE would. */
  #fill(view: View): void {
    if (view === "plan" && this.#running === null && !asksForPlan(this.#form.draft.query)) this.explain();
    if (view === "diagram") attempt(() => this.#drawSchema());
  }

  async #drawSchema(): Promise<void> {
    const schema = this.#schema;
    if (schema === null || this.results.diagram.shows(schema)) return;
    const connections = await fetchConnections(this.#client, schema.name);
    if (schema !== this.#schema) return;
    this.results.diagram.show(schema, connections, this.#colours);
    this.results.show(this.results.view);
  }

  async #neighboursOf(id: string): Promise<Iterable<GraphElement>> {
    let rows: unknown[] = [];
    await attempt(async () => {
      const neighbours = gql`MATCH (n {_id: ${id}}) OPTIONAL MATCH (n)-[e]-(other) RETURN n, other, e LIMIT 50`;
      ({ rows } = await this.#client.query(neighbours, { graph: this.#form.draft.graph, raw: true }));
    });
    return elementsIn(rows);
  }
}
