import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  closeCompletion,
  moveCompletionSelection,
} from "@codemirror/autocomplete";
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Prec } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { basicSetup, EditorView } from "codemirror";
import type { GraphInfo } from "../client/index.ts";
import { completionsAt } from "./completion.ts";
import { COMMENT, PARAMETER, STRING } from "./query-text.ts";
import { VOCABULARY } from "./vocabulary.ts";

const KEYWORDS = new Set(VOCABULARY.keywords);

const language = StreamLanguage.define({
  token(stream: StringStream): string | null {
    if (stream.match(COMMENT)) return "comment";
    if (stream.match(STRING)) return "string";
    if (stream.match(/\d+(?:\.\d+)?/) || stream.match(PARAMETER)) return "number";
    if (stream.match(/:[A-Za-z_]\w*(?:[|&][A-Za-z_]\w*)*/)) return "typeName";
    // A word before a dot or a colon is a name, even if it is spelled like a keyword.
    if (stream.match(/\.\w+|`[^`]*`|\w+(?=[.:])/)) return null;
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
  "&": { maxHeight: "var(--editor-limit)", fontSize: "var(--code-size)" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { minHeight: "var(--editor-height)", fontFamily: "var(--mono)", lineHeight: "1.6" },
  ".cm-content": { padding: "10px 0" },
  ".cm-cursor": { borderColor: "var(--text)" },
  ".cm-gutters": { border: "none", background: "none", color: "var(--muted)", paddingLeft: "6px" },
  ".cm-activeLine, .cm-activeLineGutter": { background: "none" },
  ".cm-selectionBackground": { background: "#7786f044 !important" },
  ".cm-tooltip": { border: "1px solid var(--line)", background: "var(--card)", color: "var(--text)" },
});

/** Or the one that is chosen. With no list open, Tab moves the focus as usual. */
function acceptFirstCompletion(view: EditorView): boolean {
  return acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view));
}

export class QueryEditor {
  /** What completion offers. */
  schema: GraphInfo | null = null;
  readonly #view: EditorView;

  constructor(host: HTMLElement, run: () => void, onChange: () => void) {
    const runKey = {
      key: "Mod-Enter",
      run(view: EditorView): boolean {
        closeCompletion(view);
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
        Prec.highest(keymap.of([runKey, { key: "Tab", run: acceptFirstCompletion }])),
        basicSetup,
        // Otherwise Enter after a variable would put a function of a like name in its place.
        autocompletion({ selectOnOpen: false }),
        language,
        language.data.of({ autocomplete: (context: CompletionContext) => completionsAt(context, this.schema) }),
        syntaxHighlighting(highlighting),
        theme,
        EditorView.lineWrapping,
        EditorView.updateListener.of(({ docChanged }) => docChanged && onChange()),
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

  focus(): void {
    this.#view.focus();
  }

  /** Null clears the underline. */
  underline(error: { line: number; column: number; message: string } | null): void {
    const { state } = this.#view;
    const diagnostics = [];
    if (error !== null && error.line >= 1 && error.line <= state.doc.lines) {
      const line = state.doc.line(error.line);
      const at = Math.min(line.from + error.column - 1, line.to);
      const to = state.wordAt(/[$@]/.test(state.sliceDoc(at, at + 1)) ? at + 1 : at)?.to ?? Math.min(at + 1, line.to);
      diagnostics.push({
        from: to > at ? at : Math.max(line.from, at - 1),
        to,
        severity: "error" as const,
        message: error.message,
      });
    }
    this.#view.dispatch(setDiagnostics(state, diagnostics));
  }
}
