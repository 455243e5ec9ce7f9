// Gathers the messages of one run, and draws them.
import { goTo, treeState, underline } from "./editors.js";
import { byId, element, hint } from "./elements.js";

const SHORT_VALUE = 30; // Characters. A value as short as this is shown large.

export class Results {
  programs = [];
  problems = [];
  output = "";
  edition = null;
  ending = null; // "finished", "stopped" or "crashed", once the run is over.

  add({ kind, number, ...fields }) {
    if (kind === "program") this.programs[number] = fields;
    else if (kind === "type" || kind === "value") this.programs[number][kind] = fields.text;
    else if (kind === "problem") this.problems.push(fields);
    else if (kind === "output") this.output += fields.text;
    else if (kind === "edition") this.edition = fields.name;
  }

  get hasErrors() {
    return this.problems.some((problem) => problem.severity === "error");
  }
}

export class ResultsView {
  constructor(views, pointer) {
    Object.assign(this, { views, pointer });
  }

  /** `advice` is what to say if there is no program. */
  draw(results, advice) {
    byId("answers").replaceChildren(results.programs.length ? this.#answers(results) : hint(advice));
    this.#drawTree(results);
    this.#drawProblems(results.problems);
    byId("output-pane").hidden = !results.output;
    if (byId("output").textContent !== results.output) byId("output").textContent = results.output;
  }

  lineOf(place) {
    const { doc } = this.views.text.state;
    return place?.field === "text" ? doc.lineAt(Math.min(place.start, doc.length)).number : null;
  }

  #answers({ programs, ending }) {
    const hasLines = programs.length > 1;
    const cell = (className, text, failed) => {
      if (typeof text === "string") {
        const isLarge = !hasLines && programs[0].value?.length <= SHORT_VALUE && text.length <= SHORT_VALUE;
        return element("td", { className: className + (isLarge ? " large" : "") }, text);
      }
      const why = text === null ? failed : ending ? "stopped" : "working…";
      return element("td", { className: `${className} missing` }, why);
    };
    const titles = [...(hasLines ? ["Line"] : []), "Value", "Type"];
    return element(
      "table", {},
      element("tr", {}, ...titles.map((title) => element("th", { className: "label" }, title))),
      ...programs.map(({ place, value, type }) => element(
        "tr", {},
        ...(hasLines ? [element("td", { className: "line" }, this.lineOf(place) ?? "")] : []),
        cell("value", value, "none: see the error"),
        cell("type", type, "rejected"),
      )),
    );
  }

  #drawTree({ programs, hasErrors, edition }) {
    const view = this.views.tree;
    // Text is broken for most of the time that it is being typed, and the tree should not blink.
    const isOld = !programs.length && hasErrors && view.state.doc.length > 0;
    byId("tree").classList.toggle("old", isOld);
    byId("tree-remark").textContent = isOld ? "of an earlier text" : edition ? `edition: ${edition}` : "";
    byId("tree-pane").hidden = !programs.length && !isOld;
    let text = "";
    const parts = programs.flatMap(({ tree }) => {
      const shift = (text += text && "\n\n").length;
      text += tree.text;
      return tree.parts.map((part) => ({ ...part, start: part.start + shift, end: part.end + shift }));
    });
    if (!isOld && text !== view.state.doc.toString()) {
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
    }
    this.pointer.setParts(parts);
  }

  clearTree() {
    this.views.tree.setState(treeState("", this.pointer.extension("tree")));
  }

  #drawProblems(problems) {
    for (const field of ["text", "call"]) {
      underline(this.views[field], problems.filter(({ place }) => place?.field === field));
    }
    const row = ({ text, place }, className) => element(
      "div", { className: className + (text.includes("\n") ? " drawing" : "") },
      ...(place ? [this.#buttonTo(place)] : []), text,
    );
    byId("problems").hidden = !problems.length;
    byId("problems").replaceChildren(...problems.map((problem) => element(
      "li", { className: problem.severity === "error" ? "error" : "warning" },
      row({ ...problem, text: worded(problem) }, ""), ...problem.notes.map((note) => row(note, "note")),
    )));
  }

  #buttonTo(place) {
    const onclick = () => goTo(this.views[place.field], place);
    return element("button", { onclick }, place.field === "call" ? "Call" : `Line ${this.lineOf(place)}`);
  }
}

const worded = ({ severity, text }) => (severity === "warning" ? `warning: ${text}` : text);
