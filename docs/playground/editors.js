// The three CodeMirror views: the program, the call, and the tree.
import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import {
  HighlightStyle, StreamLanguage, bracketMatching, indentOnInput, indentUnit, syntaxHighlighting,
} from "@codemirror/language";
import { scheme } from "@codemirror/legacy-modes/mode/scheme";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import {
  Decoration, EditorView, MatchDecorator, ViewPlugin, keymap, lineNumbers, placeholder,
} from "@codemirror/view";
import { tags } from "@lezer/highlight";

const colours = syntaxHighlighting(HighlightStyle.define([
  { tag: [tags.keyword, tags.meta], class: "code-keyword" },
  { tag: [tags.function(tags.variableName), tags.className], class: "code-name" },
  { tag: tags.function(tags.definition(tags.variableName)), class: "code-name" },
  { tag: [tags.number, tags.bool, tags.null, tags.atom], class: "code-constant" },
  { tag: tags.string, class: "code-string" },
  { tag: [tags.comment, tags.bracket], class: "code-quiet" },
]));

// Scheme's rules, but the name after an opening bracket has a colour, as constructors need.
const racketLanguage = StreamLanguage.define({
  ...scheme,
  languageData: { commentTokens: { line: ";" }, closeBrackets: { brackets: ["(", "[", '"'] } },
  token(stream, state) {
    const style = scheme.token(stream, state);
    if (!["variable", "builtin"].includes(style)) return style;
    return stream.string[stream.start - 1] === "(" ? "variableName.function" : null;
  },
});

// The rest of a wrapped line stands deeper than its start, or it would look like an outer block.
const indents = new MatchDecorator({
  regexp: /^ +/g,
  decorate(add, from, to) {
    add(from, from, Decoration.line({ attributes: { style: `--indent: ${to - from}ch` } }));
  },
});
const hangingIndents = ViewPlugin.define(
  (view) => ({
    lines: indents.createDeco(view),
    update({ docChanged, viewportChanged }) {
      if (docChanged || viewportChanged) this.lines = indents.createDeco(view);
    },
  }),
  { decorations: (plugin) => plugin.lines },
);

const editing = [
  history(), closeBrackets(), bracketMatching(),
  keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
];
const oneLine = EditorState.transactionFilter.of((change) => {
  if (change.newDoc.lines === 1) return change;
  const insert = change.newDoc.toString().replace(/\s*\n\s*/g, " ").trim();
  const changes = { from: 0, to: change.startState.doc.length, insert };
  return { changes, selection: { anchor: insert.length } };
});
const labelled = (label) => EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" });

export const textState = (doc, isPython, extra) => EditorState.create({
  doc,
  extensions: [
    extra, editing, colours, lineNumbers(), indentOnInput(), keymap.of([indentWithTab]),
    isPython ? [pythonLanguage, indentUnit.of("    ")] : racketLanguage,
    EditorView.lineWrapping, hangingIndents,
    labelled("Program. To leave the editor, press Escape and then Tab."),
  ],
});

export const callState = (doc, extra) => EditorState.create({
  doc,
  extensions: [
    extra, editing, colours, pythonLanguage, oneLine, labelled("Call"),
    placeholder("such as fact(5); if empty, the variable named program"),
  ],
});

export const treeState = (doc, extra) => EditorState.create({
  doc,
  extensions: [
    extra, colours, racketLanguage, EditorState.readOnly.of(true), keymap.of(defaultKeymap),
    labelled("NUMEX tree"), EditorView.contentAttributes.of({ inputmode: "none" }),
  ],
});

export const viewIn = (parent) => new EditorView({ parent });

/** How many characters fit on a line of the view. */
export function columnsOf(view, pixels) {
  const ruler = document.createElement("canvas").getContext("2d"); // The view may be hidden.
  const { fontSize, fontFamily } = getComputedStyle(view.scrollDOM);
  ruler.font = `${fontSize} ${fontFamily}`;
  return Math.max(30, Math.min(100, Math.floor(pixels / ruler.measureText("0").width) - 6));
}

export function underline(view, problems) {
  const within = (offset) => Math.min(offset, view.state.doc.length);
  const diagnostics = problems.map(({ place, severity, text, notes }) => ({
    from: within(place.start),
    to: within(place.end),
    severity,
    message: [text, ...notes.map((note) => note.text)].join("\n"),
  }));
  view.dispatch(setDiagnostics(view.state, diagnostics));
}

export function goTo(view, place) {
  const anchor = Math.min(place.start, view.state.doc.length);
  view.dispatch({ selection: { anchor }, scrollIntoView: true });
  view.focus();
}
