import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Prec } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { basicSetup, EditorView } from "codemirror";
import type { Schema } from "./sidebar.ts";

const KEYWORDS = new Set(
  `ACYCLIC ALL AND ANY ARRAY AS ASC BETWEEN BY CALL CASE CAST CHEAPEST CONSTRAINT COST CREATE DELETE DESC DETACH DISTINCT
  DROP ELSE END EXCEPT EXISTS EXPLAIN FALSE FILTER FOR FROM GRAPH GRAPH_TABLE GROUP HAVING IN INDEX INSERT INTERSECT IS
  JOIN LEFT LET LIKE LIMIT MATCH MERGE NEXT NOT NULL OFFSET ON OPTIONAL OR ORDER OTHERWISE OVER PARTITION PROFILE REMOVE
  RETURN SELECT SET SHORTEST SIMPLE THEN TRAIL TRUE UNION UNNEST UNWIND USE WALK WHEN WHERE WITH YIELD`.split(/\s+/),
);

const language = StreamLanguage.define({
  token(stream: StringStream): string | null {
    // Two dashes before `>` or `(` are an edge of Cypher.
    if (stream.match(/(?:--(?![>(])|\/\/|#).*|\/\*.*?\*\//)) return "comment";
    if (stream.match(/'(?:[^'\\]|\\.)*'?|"(?:[^"\\]|\\.)*"?/)) return "string";
    if (stream.match(/\d+(?:\.\d+)?|[$@]\w+/)) return "number";
    if (stream.match(/:[A-Za-z_]\w*/)) return "typeName";
    if (stream.match(/\.\w+|`[^`]*`/)) return null;
    if (stream.match(/\w+/)) return KEYWORDS.has(stream.current().toUpperCase()) ? "keyword" : null;
    stream.next();
    return null;
  },
});

const highlighting = HighlightStyle.define([
  { tag: tags.keyword, color: "var(--accent)", fontWeight: "600" },
  { tag: tags.string, color: "var(--string)" },
  { tag: [tags.number, tags.typeName], color: "var(--number)" },
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
]);

const theme = EditorView.theme({
  "&": { maxHeight: "34vh", fontSize: "13.5px" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { minHeight: "104px", fontFamily: "var(--mono)", lineHeight: "1.6" },
  ".cm-content": { padding: "10px 0" },
  ".cm-cursor": { borderColor: "var(--text)" },
  ".cm-gutters": { border: "none", background: "none", color: "var(--muted)", paddingLeft: "6px" },
  ".cm-activeLine, .cm-activeLineGutter": { background: "none" },
  ".cm-selectionBackground": { background: "#7786f044 !important" },
  ".cm-tooltip": { border: "1px solid var(--line)", background: "var(--card)", color: "var(--text)" },
});

export class QueryEditor {
  /** What completion offers. */
  schema: Schema | null = null;
  readonly #view: EditorView;

  constructor(host: HTMLElement, run: () => void) {
    const runKey = {
      key: "Mod-Enter",
      run(): boolean {
        run();
        return true;
      },
    };
    // In a shadow root CodeMirror adopts its styles instead of inlining them, which the CSP would refuse.
    const root = host.attachShadow({ mode: "open" });
    this.#view = new EditorView({
      root,
      parent: root,
      extensions: [
        Prec.highest(keymap.of([runKey])),
        basicSetup,
        language,
        language.data.of({ autocomplete: (context: CompletionContext) => this.#complete(context) }),
        syntaxHighlighting(highlighting),
        theme,
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Query" }),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  set text(text: string) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert: text } });
  }

  /** Null clears the underline. */
  underline(error: { line: number; column: number; message: string } | null): void {
    const { state } = this.#view;
    const diagnostics = [];
    if (error !== null && error.line >= 1 && error.line <= state.doc.lines) {
      const line = state.doc.line(error.line);
      const at = Math.min(line.from + error.column - 1, line.to);
      const to = state.wordAt(at)?.to ?? Math.min(at + 1, line.to);
      diagnostics.push({
        from: to > at ? at : Math.max(line.from, at - 1),
        to,
        severity: "error" as const,
        message: error.message,
      });
    }
    this.#view.dispatch(setDiagnostics(state, diagnostics));
  }

  #complete(context: CompletionContext): CompletionResult | null {
    const typed = context.matchBefore(/[:.]\w*|\w+/);
    if (typed === null) return null;
    const names = (named: readonly { name: string }[] = [], type: string): Completion[] =>
      [...new Set(named.map(({ name }) => name))].map((label) => ({ label, type, apply: quoted(label) }));
    if (typed.text.startsWith(":")) return { from: typed.from + 1, options: names(this.schema?.labels, "class") };
    const properties = names(this.schema?.properties, "property");
    if (typed.text.startsWith(".")) return { from: typed.from + 1, options: properties };
    if (typed.text.length < 2 && !context.explicit) return null;
    return {
      from: typed.from,
      options: [...Array.from(KEYWORDS, (label) => ({ label, type: "keyword" })), ...properties],
    };
  }
}

export function quoted(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replace(/[`\\]/g, "\\$&")}\``;
}
