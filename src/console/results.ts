import type { Answer } from "./answer.ts";
import { foldedValue } from "./cells.ts";
import { LabelColours } from "./colours.ts";
import { button, byId, type Child, definitions, note } from "./dom.ts";
import { download, type Offers, rowOffers } from "./download.ts";
import { elementsIn, type GraphElement } from "./elements.ts";
import { closeInspector, inspect } from "./inspector.ts";
import { Picture } from "./picture.ts";
import { SchemaDiagram } from "./schema-diagram.ts";
import { tableOf } from "./table.ts";
import { Tabs, type View } from "./tabs.ts";

interface ResultActions {
  /** Told of a tab that the user has opened, so as to fetch what it shows. */
  opened(view: View): void;
  run(query: string): void;
  neighboursOf(id: string): Promise<Iterable<GraphElement>>;
}

/** The panes under the editor. */
export class Results {
  readonly diagram: SchemaDiagram;
  readonly #actions: ResultActions;
  readonly #tabs = new Tabs((view) => this.#choose(view));
  readonly #picture = new Picture({
    inspect: (chosen) => this.#inspect(chosen, false),
    expand: (node) => this.#expand(node),
  });
  readonly #download = byId<HTMLButtonElement>("download");
  #answer: Answer | null = null;
  #colours = new LabelColours();
  /** Whether the user has left a picture for its table. The next results then open as tables too. */
  #prefersTable = false;

  constructor(actions: ResultActions) {
    this.#actions = actions;
    this.diagram = new SchemaDiagram(actions.run);
    this.#download.onclick = () => download(this.#fileName(), this.#offers());
    const enlarge = byId("enlarge");
    enlarge.onclick = () => {
      enlarge.ariaPressed = String(enlarge.ariaPressed !== "true");
    };
    this.clear();
  }

  get view(): View {
    return this.#tabs.view;
  }

  clear(): void {
    this.#answer = null;
    byId("table").replaceChildren(note("No result"));
    byId("plan").textContent = "";
    this.#picture.replace([], this.#colours);
    this.show(this.view === "diagram" ? "diagram" : "table");
  }

  showAnswer(answer: Answer, colours: LabelColours): void {
    this.#answer = answer;
    this.#colours = colours;
    byId("table").replaceChildren(...tableOf(answer, { colours, inspectElement: (one) => this.#inspect(one, true) }));
    this.#picture.replace(elementsIn(answer.rows), colours);
    // Loose nodes beside other values, such as their scores, read better as a table.
    const suitsPicture = this.#picture.hasEdges || (!this.#picture.isEmpty && !answer.rows[0].some(isScalar));
    this.show(suitsPicture && !this.#prefersTable ? "picture" : "table");
    byId("table").scrollTo(0, 0);
  }

  showPlan({ rows }: Answer): void {
    byId("plan").textContent = rows.join("\n");
    this.show("plan");
  }

  show(view: View): void {
    closeInspector();
    this.#tabs.view = view;
    for (const { drawing } of [this.#picture, this.diagram]) drawing.settle();
    this.#download.disabled = Object.keys(this.#offers()).length === 0;
  }

  restyle(): void {
    for (const { drawing } of [this.#picture, this.diagram]) drawing.restyle();
  }

  #choose(view: View): void {
    if (!this.#picture.isEmpty && (view === "table" || view === "picture")) this.#prefersTable = view === "table";
    this.show(view);
    this.#actions.opened(view);
  }

  #offers(): Offers {
    if (this.view === "diagram") return this.diagram.drawing.offers;
    if (this.view === "plan" || this.#answer === null || this.#answer.columns.length === 0) return {};
    return { ...rowOffers(this.#answer), ...(this.view === "picture" && this.#picture.drawing.offers) };
  }

  #fileName(): string {
    if (this.view === "diagram") return "schema";
    return this.#answer?.stats === undefined ? "partial-result" : "result";
  }

  #inspect(chosen: GraphElement, takesFocus: boolean): void {
    const { kind, id, labels, properties } = chosen;
    const ends = chosen.kind === "edge" ? Object.entries({ "from node": chosen.source, "to node": chosen.target }) : [];
    const values = Object.entries(properties).map(([name, value]): [string, Child] => [name, foldedValue(value)]);
    const title = labels.flatMap((label) => [this.#colours.swatch(kind, label), label]);
    const expand = kind === "node" ? [button("Expand neighbours", () => this.#expand(chosen))] : [];
    inspect(title.length > 0 ? title : [kind], [definitions([["_id", id], ...ends, ...values]), ...expand], takesFocus);
  }

  async #expand({ id }: GraphElement): Promise<void> {
    const answer = this.#answer;
    const neighbours = await this.#actions.neighboursOf(id);
    if (answer !== this.#answer) return;
    this.#picture.add(neighbours);
    this.show("picture");
    this.#picture.drawing.focus();
  }
}

function isScalar(value: unknown): boolean {
  return typeof value !== "object";
}
