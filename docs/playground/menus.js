// The menus of programs and of languages. The build writes catalogue.json.
import catalogue from "catalogue.json";
import { byId, element } from "./elements.js";
import { savedPrograms } from "./storage.js";

export const examples = catalogue.examples;
export const languages = catalogue.languages.map(({ name }) => name);

const blanks = [
  { title: "New Python program", language: "python", text: "import numex_dsl as numex\n\n", call: "" },
  { title: "New Racket program", language: "racket", text: "", call: "" },
];

export function fillLanguages() {
  byId("language").append(...catalogue.languages.map(({ name, title }) => element("option", { value: name }, title)));
}

/** `open` is the program in the editor. */
export function fillPrograms(open, onChosen) {
  const groups = {
    "Your programs": savedPrograms().map((program) => ({ ...program, title: titleOf(program) })),
    "Start again": blanks,
    Examples: examples.filter((example) => !example.isTutorial),
    Tutorials: examples.filter((example) => example.isTutorial),
  };
  const all = Object.values(groups).flat();
  const isOpen = (program) => (open.key ? program.key === open.key : program.title === open.title);
  const option = (program) => element("option", { value: all.indexOf(program), selected: isOpen(program) }, program.title);
  byId("programs").replaceChildren(
    ...(all.some(isOpen) ? [] : [element("option", { disabled: true, selected: true }, open.title ?? "Open…")]),
    ...Object.entries(groups)
      .filter(([, programs]) => programs.length)
      .map(([label, programs]) => element("optgroup", { label }, ...programs.map(option))),
  );
  byId("programs").onchange = ({ target }) => onChosen(all[target.value]);
}

function titleOf({ text, time }) {
  const name = text.match(/^(?:def |\(define \(?)([^\s():]{1,24})/m)?.[1] ?? text.trim().slice(0, 20);
  const when = new Date(time).toLocaleString("en-GB", { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" });
  return `${name} (${when})`;
}
