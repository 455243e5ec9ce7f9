// Joins the parts: which program is open, when it runs, and what the buttons do.
import { Prec } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { callState, columnsOf, textState, viewIn } from "./editors.js";
import { byId } from "./elements.js";
import { linkTo, programIn } from "./links.js";
import { examples, fillLanguages, fillPrograms, languages } from "./menus.js";
import { Pointer } from "./pointing.js";
import { Results, ResultsView } from "./results.js";
import { Runner } from "./runner.js";
import { StepperTab } from "./stepper.js";
import * as storage from "./storage.js";

const TYPING_PAUSE_MS = 350;
const REDRAW_MS = 80;
const SECONDS_WHILE_TYPING = 3;

let program; // Its language, text and call. `isHeld` if it is from a link, and Run was not pressed.
let results = new Results();
let typingTimer, drawTimer;
let isUnsaved = false;
const state = { loading: 0, isBusy: false, message: "" };

const views = { text: viewIn(byId("text")), call: viewIn(byId("call")), tree: viewIn(byId("tree")) };
const pointer = new Pointer(views);
const resultsView = new ResultsView(views, pointer);
const stepper = new StepperTab(makeStepper);
const runner = new Runner(
  (loading) => setState({ loading }),
  (reason) => notify(`Python could not be loaded. Press Run to try again. (${reason})`),
);

function setState(changes) {
  const { loading, isBusy, message } = Object.assign(state, changes);
  const isDownloading = loading !== null && loading < 1;
  const work = isDownloading ? "Loading Python…" : loading !== null ? "Starting Python…" : isBusy ? "Running…" : "";
  const status = [message, work].filter(Boolean).join(" ") || "Ready";
  if (byId("status").textContent !== status) byId("status").textContent = status;
  byId("progress").hidden = loading === null;
  if (isDownloading) byId("progress").value = loading;
  else byId("progress").removeAttribute("value");
  byId("stop").disabled = !isBusy;
}

function notify(text) {
  byId("notice").hidden = !text;
  byId("notice").textContent = text;
}

// Opening and editing

function open(chosen) {
  if (isUnsaved && !confirm("The browser could not save your program. Replace it anyway?")) {
    return fillPrograms(program, open);
  }
  isUnsaved = false;
  program = { ...chosen };
  showProgram();
}

function showProgram() {
  const extra = (field, ...runKeys) => [
    pointer.extension(field),
    Prec.highest(keymap.of(runKeys.map((key) => ({ key, run: () => (runNow(), true) })))),
    EditorView.updateListener.of((update) => update.docChanged && edited({ [field]: update.state.doc.toString() })),
  ];
  const isPython = program.language === "python";
  views.text.setState(textState(program.text, isPython, extra("text", "Mod-Enter")));
  views.call.setState(callState(program.call, extra("call", "Mod-Enter", "Enter")));
  program.text = views.text.state.doc.toString(); // The editor has made every line end in \n.
  resultsView.clearTree();
  byId("language").value = program.language;
  byId("call-row").hidden = !isPython;
  byId("held").hidden = !program.isHeld;
  storage.rememberOpen(program);
  fillPrograms(program, open);
  forgetRun();
  results = new Results();
  draw();
  stepper.offer([]);
  stepper.say(advice());
  if (!program.isHeld) run(SECONDS_WHILE_TYPING);
}

function save() {
  isUnsaved = !storage.save(program);
  notify(isUnsaved ? "This browser does not let the page save your program. Keep a copy, or use Share." : "");
}

function edited(changes) {
  Object.assign(program, changes, { title: undefined });
  save();
  fillPrograms(program, open);
  if (program.isHeld) return;
  forgetRun();
  setState({ isBusy: true });
  byId("result-side").classList.add("stale");
  typingTimer = setTimeout(() => run(SECONDS_WHILE_TYPING), TYPING_PAUSE_MS);
}

/** Opens what the address names, if anything. */
async function followLink() {
  const named = new URLSearchParams(location.hash.slice(1));
  if (!named.has("program") && !named.has("example")) return false;
  history.replaceState(null, "", location.pathname + location.search); // A reload keeps any edits.
  try {
    const chosen = named.has("program")
      ? { ...(await programIn(named.get("program"), languages)), isHeld: true, title: "From a link" }
      : examples.find(({ name }) => name === named.get("example"));
    if (!chosen) throw new Error("This link names an example that the playground does not have.");
    notify("");
    open(chosen);
    return true;
  } catch (failure) {
    notify(failure.message);
    return false;
  }
}

// Running

function forgetRun() {
  clearTimeout(typingTimer);
  clearTimeout(drawTimer);
  drawTimer = null;
  runner.abandon();
  pointer.setParts([]);
  results.ending = null;
  setState({ isBusy: false, message: "" });
}

function runNow() {
  if (program.isHeld) {
    program.isHeld = false;
    byId("held").hidden = true;
    if (program.key) save();
    else storage.rememberOpen(program);
  }
  if (!isUnsaved) notify("");
  run(null);
}

function run(seconds) {
  forgetRun();
  setState({ isBusy: true });
  byId("result-side").classList.add("stale");
  results = new Results();
  const { language, text, call } = program;
  const pixels = Math.min(byId("result-side").clientWidth, stepper.isShown ? innerWidth / 2 : innerWidth);
  runner.submit({
    method: "run",
    argument: JSON.stringify({ language, text, call, seconds, width: columnsOf(views.tree, pixels) }),
    onMessage(message) {
      results.add(message);
      drawTimer ??= setTimeout(draw, REDRAW_MS);
    },
    onEnd(ending, reason) {
      results.ending = ending;
      if (ending === "crashed") results.problems.push(crashProblem(reason));
      setState({ isBusy: false, message: ending === "stopped" ? "Stopped." : "" });
      draw();
      stepper.offer(results.programs.map(({ place }) => resultsView.lineOf(place)));
      makeStepper();
    },
  });
}

function crashProblem(reason) {
  const notes = [{ text: "It may have run out of memory or stack. Your text is safe." }, { text: reason }];
  return { severity: "error", text: "Python crashed, and was started again.", notes };
}

function draw() {
  clearTimeout(drawTimer);
  drawTimer = null;
  byId("result-side").classList.remove("stale");
  resultsView.draw(results, advice());
}

/** What to say in place of a value. */
function advice() {
  if (program.isHeld) return "Press Run to see the value, the type and the tree.";
  if (!results.ending) return "The value, the type and the tree will appear here.";
  if (results.ending !== "finished") return "The program did not finish. Press Run to try again.";
  if (results.hasErrors) return "There is no value yet. See the error under your program.";
  return program.language === "python"
    ? "To see a value and a tree, write a call in the Call box, or set a variable named program."
    : "To see a value and a tree, write an expression such as (plus (num 1) (num 2)).";
}

function makeStepper() {
  if (!stepper.isShown) return;
  if (!results.ending) return stepper.say(program.isHeld ? advice() : "The program is still running.");
  if (results.ending !== "finished" || !results.programs.length) return stepper.say(advice());
  if (!byId("stepper").querySelector("iframe")) stepper.say("Recording the steps…");
  setState({ isBusy: true });
  byId("result-side").classList.add("stale");
  runner.submit({
    method: "stepper_page",
    argument: stepper.programNumber,
    onMessage: ({ html, refusal }) => (html ? stepper.show(html) : stepper.say(refusal)),
    onEnd(ending) {
      results.ending = ending; // A new worker does not know the programs.
      if (ending !== "finished") stepper.say("The steps were not recorded. Press Run to try again.");
      byId("result-side").classList.remove("stale");
      setState({ isBusy: false });
    },
  });
}

// Buttons

byId("run").onclick = runNow;
byId("stop").onclick = () => {
  clearTimeout(typingTimer);
  runner.stop();
  setState({ isBusy: false, message: "Stopped." });
  byId("run").focus();
};
byId("language").onchange = ({ target }) => {
  program.language = target.value;
  if (program.key) save();
  showProgram();
};
byId("wide").onclick = ({ target }) => {
  target.setAttribute("aria-pressed", document.querySelector("main").classList.toggle("wide"));
};
byId("share").onclick = async () => {
  try {
    byId("link").value = await linkTo(program);
  } catch (failure) {
    return notify(failure.message);
  }
  byId("copied").textContent = "";
  byId("share-dialog").showModal();
  byId("link").select();
  try {
    await navigator.clipboard.writeText(byId("link").value);
    byId("copied").textContent = "The link is copied.";
  } catch {
    byId("copied").textContent = "Copy the link from the box.";
  }
};
byId("close").onclick = () => byId("share-dialog").close();

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
function setTheme(theme) {
  document.documentElement.dataset.theme = theme ?? (prefersDark.matches ? "dark" : "light");
}
prefersDark.onchange = () => setTheme(storage.savedTheme());
byId("theme").onclick = () => {
  const theme = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
  storage.saveTheme(theme);
  setTheme(theme);
};

addEventListener("hashchange", followLink);
addEventListener("storage", () => program && fillPrograms(program, open));
addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());

setTheme(storage.savedTheme());
fillLanguages();
followLink().then((isOpen) => isOpen || open(storage.lastOpened() ?? examples[0]));
