import { byId } from "./dom.ts";
import { QueryEditor } from "./editor.ts";
import type { Draft } from "./history.ts";
import { ParameterFields } from "./parameters.ts";
import { graphNamedIn, parameterNames } from "./query-text.ts";

/** The editor with its parameters and its choices of graph and dialect. */
export class QueryForm {
  readonly editor: QueryEditor;
  readonly #parameters: ParameterFields;
  readonly #graphs = byId<HTMLSelectElement>("graph");
  readonly #dialects = byId<HTMLSelectElement>("dialect");
  /** The last query that the console itself wrote. It is in GQL or SQL, whichever dialect is chosen. */
  #sample = "";

  constructor(run: () => void, onChange: () => void) {
    this.#parameters = new ParameterFields(onChange);
    this.editor = new QueryEditor(byId("editor"), run, () => {
      this.#parameters.show(parameterNames(this.editor.text));
      onChange();
    });
    this.#dialects.onchange = onChange;
    byId("parameters").onkeydown = ({ key, isComposing }) => {
      if (key === "Enter" && !isComposing) run();
    };
  }

  get draft(): Draft {
    const query = this.editor.text;
    const dialect = query === this.#sample ? "" : this.#dialects.value;
    return { graph: this.#graphs.value, query, parameters: this.#parameters.values, dialect };
  }

  /** All but its graph, which `listGraphs` chooses. */
  set draft({ query, parameters, dialect }: Draft) {
    this.#sample = "";
    this.#dialects.value = dialect;
    this.#parameters.values = parameters;
    this.editor.text = query;
  }

  /** The draft as it is stored: under the graph that its query names, if that is one of the tenant's. */
  get filedDraft(): Draft {
    const { draft } = this;
    return { ...draft, graph: nameAmong(this.graphs, graphNamedIn(draft.query) ?? "") ?? draft.graph };
  }

  /** Whether replacing the text would lose nothing that the user wrote. */
  get isUntouched(): boolean {
    return ["", this.#sample].includes(this.editor.text.trim());
  }

  get graphs(): string[] {
    return Array.from(this.#graphs.options, ({ value }) => value);
  }

  writeSample(query: string): void {
    // The editor may have been hidden to make room for a result.
    byId("enlarge").ariaPressed = "false";
    this.#sample = query;
    this.editor.text = query;
  }

  /** Chooses and gives the wanted graph, or else the one that is chosen now, or else the first. */
  listGraphs(names: readonly string[], wanted: string): string | undefined {
    const chosen = nameAmong(names, wanted) ?? nameAmong(names, this.#graphs.value) ?? names.at(0);
    this.#graphs.replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
    this.#graphs.hidden = names.length === 0;
    return chosen;
  }
}

/** Graphs' names ignore case. */
function nameAmong(names: readonly string[], wanted: string): string | undefined {
  return names.find((name) => name.toLowerCase() === wanted.toLowerCase());
}
