import { SaxesParser, type SaxesTagPlain } from "saxes";
import { badRequest, type GqlError } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import { shown } from "../../transfer/options.ts";
import type { PlacedElement, SourceContext } from "../source.ts";
import { UNDIRECTED } from "./graph.ts";
import { type Attributes, GraphmlKeys, type OpenElement } from "./graphml-keys.ts";

/** The text of a `<data>` or a `<default>` that is being read. */
interface Capture {
  readonly key: string;
  readonly depth: number;
  text: string;
  /** yEd puts shapes and colours in it. Of those only the label's text is content. */
  hasMarkup: boolean;
  label: string | undefined;
}

/** Turns GraphML that comes in pieces into elements. It expands no entities and fetches nothing. */
export class GraphmlParser {
  readonly #xml = new SaxesParser();
  readonly #context: SourceContext;
  readonly #keys: GraphmlKeys;
  /** The names of the open tags. */
  readonly #tags: string[] = [];
  /** A node may hold a graph, so several can be open. */
  readonly #open: OpenElement[] = [];
  readonly #done: PlacedElement[] = [];
  #key = "";
  #capture: Capture | null = null;
  #isDirected = true;
  #hasStarted = false;
  /** Blank lines above the declaration, which XML forbids and editors leave. */
  #skippedLines = 0;
  #unbroken = 0;

  constructor(context: SourceContext) {
    this.#context = context;
    this.#keys = new GraphmlKeys(context);
    this.#xml.on("error", ({ message }) => {
      throw this.#fault(`is not valid XML: ${message.replace(/^\d+:\d+: |\.$/g, "").toWellFormed()}`);
    });
    this.#xml.on("doctype", (doctype) => {
      if (/<!ENTITY/i.test(doctype))
        throw this.#fault("declares XML entities, which are not read", "Remove the DOCTYPE.");
    });
    this.#xml.on("opentag", (tag) => this.#openTag(tag));
    this.#xml.on("closetag", () => this.#closeTag());
    this.#xml.on("text", (text) => this.#addText(text));
    this.#xml.on("cdata", (text) => this.#addText(text));
  }

  push(text: string): PlacedElement[] {
    const start = this.#hasStarted ? 0 : text.length - text.trimStart().length;
    this.#skippedLines += text.slice(0, start).split("\n").length - 1;
    this.#hasStarted ||= start < text.length;
    this.#xml.write(text.slice(start));
    const { limits } = this.#context;
    this.#unbroken = this.#done.length > 0 ? 0 : this.#unbroken + text.length;
    if (this.#unbroken > limits.importLineBytes) throw limitExceeded("importLineBytes", limits, { line: this.#line });
    return this.#done.splice(0);
  }

  end(): PlacedElement[] {
    this.#xml.close();
    return this.#done.splice(0);
  }

  get #line(): number {
    return this.#xml.line + this.#skippedLines;
  }

  #openTag({ name: qualified, attributes }: SaxesTagPlain): void {
    const name = qualified.slice(qualified.indexOf(":") + 1);
    const { nesting } = this.#context.limits;
    if (this.#tags.push(name) > nesting) throw this.#fault(`nests tags more than ${nesting} deep`);
    if (this.#tags.length === 1 && name !== "graphml")
      throw this.#fault(`has the root tag ${shown(name)}, so the XML is not GraphML`);
    if (this.#capture !== null) this.#capture.hasMarkup = true;
    else this.#openStructure(name, attributes);
  }

  #openStructure(name: string, attributes: Attributes): void {
    const { warnings } = this.#context;
    if (name === "key") {
      this.#key = attributes.id ?? "";
      this.#keys.declare(attributes);
    } else if (name === "data" || name === "default") {
      const key = name === "data" ? (attributes.key ?? "") : this.#key;
      this.#capture = { key, depth: this.#tags.length, text: "", hasMarkup: false, label: undefined };
    } else if (name === "graph") {
      this.#isDirected = attributes.edgedefault !== "undirected";
      if (this.#open.length > 0) warnings.add("Graphs inside nodes were flattened: their elements join the rest.");
    } else if (name === "node" || name === "edge") {
      const isDirected = attributes.directed === undefined ? this.#isDirected : attributes.directed !== "false";
      if (name === "edge" && !isDirected) warnings.add(UNDIRECTED);
      this.#open.push({ kind: name, attributes, line: this.#line, data: new Map() });
    } else if (name === "hyperedge") {
      throw this.#fault("has a hyperedge, but an edge here has two ends", "Make it a node with an edge to each end.");
    }
  }

  #addText(text: string): void {
    const capture = this.#capture;
    if (capture === null) return;
    if (this.#tags.length === capture.depth) capture.text += text;
    else if (/^(?:NodeLabel|EdgeLabel)$/.test(this.#tags.at(-1) ?? "")) capture.label ||= text.trim();
  }

  #closeTag(): void {
    const capture = this.#capture;
    const isCaptured = capture?.depth === this.#tags.length;
    const name = this.#tags.pop();
    if (capture !== null && isCaptured) this.#closeCapture(capture, name === "default");
    const element = capture === null && (name === "node" || name === "edge") ? this.#open.pop() : undefined;
    if (element !== undefined) this.#done.push({ record: this.#keys.recordOf(element), line: element.line });
  }

  #closeCapture({ key, text, hasMarkup, label }: Capture, isDefault: boolean): void {
    const { warnings } = this.#context;
    const owner = ["node", "edge"].includes(this.#tags.at(-1) ?? "") ? this.#open.at(-1) : undefined;
    this.#capture = null;
    if (hasMarkup)
      warnings.add("Data that is XML itself, such as yEd's shapes, was left out. Only the text of labels was kept.");
    if (label && owner !== undefined) owner.caption = label;
    if (hasMarkup) return;
    if (isDefault) this.#keys.setDefault(key, text);
    else if (owner !== undefined) owner.data.set(key, text);
    else if (text.trim() !== "") warnings.add("Data on the graph as a whole or on ports was left out.");
  }

  #fault(complaint: string, hint?: string): GqlError {
    return badRequest(`Line ${this.#line} ${complaint}`, { line: this.#line }, hint);
  }
}
