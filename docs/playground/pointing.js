// Pointing at source lights up its part of the tree, and the reverse. The text cursor points too.
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";

const light = StateEffect.define();
const mark = Decoration.mark({ class: "lit" });
const lights = StateField.define({
  create: () => Decoration.none,
  update(marks, change) {
    const ranges = change.effects.findLast((effect) => effect.is(light))?.value;
    if (!ranges) return change.docChanged ? Decoration.none : marks;
    const fitting = ranges.filter(({ start, end }) => start < end && end <= change.newDoc.length);
    return Decoration.set(fitting.map(({ start, end }) => mark.range(start, end)), true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

const length = (range) => range.end - range.start;
const isSame = (a, b) => a.field === b.field && a.start === b.start && a.end === b.end;

export class Pointer {
  #parts = []; // Each has a range in the tree, and a `source` in the view named by its `field`.
  #chosen;

  constructor(views) {
    this.views = views;
  }

  setParts(parts) {
    this.#parts = parts;
    this.#show(undefined);
  }

  /** What the view with this name needs, to point and to be lit. */
  extension(name) {
    const under = (event, view) => {
      const offset = view.posAtCoords({ x: event.clientX, y: event.clientY });
      const box = offset === null ? null : view.coordsAtPos(offset);
      if (!box || Math.abs(box.left - event.clientX) > view.defaultCharacterWidth) return null;
      return event.clientX < box.left ? offset - 1 : offset;
    };
    return [
      lights,
      EditorView.domEventHandlers({
        mousemove: (event, view) => { if (!event.buttons) this.#point(name, under(event, view)); },
        mouseleave: () => this.#show(undefined),
      }),
      EditorView.updateListener.of(({ selectionSet, docChanged, state }) => {
        if (!selectionSet || docChanged) return;
        const { empty, head } = state.selection.main;
        const isAtLineEnd = head === state.doc.lineAt(head).to;
        this.#point(name, empty ? head - isAtLineEnd : null);
      }),
    ];
  }

  #point(name, offset) {
    const rangeOf = (part) => (name === "tree" ? part : part.source);
    let smallest;
    for (const part of offset === null ? [] : this.#parts) {
      const range = rangeOf(part);
      if (name !== "tree" && range.field !== name) continue;
      if (offset < range.start || offset >= range.end) continue;
      if (!smallest || length(range) < length(rangeOf(smallest))) smallest = part;
    }
    this.#show(smallest, name);
  }

  #show(part, from) {
    if (part === this.#chosen) return;
    this.#chosen = part;
    const ranges = { text: [], call: [], tree: [] };
    if (part) {
      ranges[part.source.field] = [part.source];
      ranges.tree = from === "tree" ? [part] : this.#outermostFrom(part.source);
    }
    for (const [name, view] of Object.entries(this.views)) {
      const effects = [light.of(ranges[name])];
      view.dispatch({ effects });
      // The last, since a library function is defined first and used later.
      if (name !== from && ranges[name].length) reveal(view, ranges[name].at(-1).start);
    }
  }

  #outermostFrom(source) {
    const found = [];
    for (const part of this.#parts) {
      if (isSame(part.source, source) && part.start >= (found.at(-1)?.end ?? 0)) found.push(part);
    }
    return found;
  }
}

/** Scrolls the view alone. On a phone, the page must stay where the reader is typing. */
function reveal(view, offset) {
  const { top, bottom } = view.lineBlockAt(Math.min(offset, view.state.doc.length));
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || bottom > scrollTop + clientHeight) {
    view.scrollDOM.scrollTop = top - clientHeight / 3;
  }
}
