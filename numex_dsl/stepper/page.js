// Draws one step at a time from the rows that page_data.py wrote.

const byId = (id) => document.getElementById(id);
const { title, language, smallClosures, runs, rows, boxes, sources } = JSON.parse(
  byId("data").textContent,
);
const SOURCE_ROWS = 40; // Drawn on each side of the marked place.

let run; // The steps of one evaluator.
let views; // Its steps by line, by rule, and with the hidden ones too.
let view;
let position = 0;
let closesAt = null; // While a step is open: its place among all the steps.

const number = (n) => n.toLocaleString("en");
const counted = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
const note = (text) => element("div", "note", text);
const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);

// `ruleNumber` is the step by rule that a step is, or leads to. It is how the views line up.
function viewsOf({ steps, lines }) {
  let [shown, kept] = [0, 0];
  const all = steps.map((step) => {
    const [kind, rule, place, pythonFrames, pythonDepth, frames, depth, ...rest] = step;
    const [expression, outside, result, hidden] = rest;
    const ruleNumber = hidden === null ? shown + 1 : ++shown;
    const python = pythonFrames === null ? {} : { frames: pythonFrames, depth: pythonDepth };
    const leftOut = hidden === null ? 0 : hidden - kept;
    kept = hidden === null ? kept + 1 : 0;
    const drawn = { kind, rule, place, frames, depth, expression, outside, result };
    return { ...drawn, hidden, leftOut, ruleNumber, python };
  });
  const rule = all.filter((step) => step.hidden !== null).map((step) => ({ ...step, ...step.python }));
  const line = lines.map(([kind, rule, place, frames, depth, ruleNumber]) => {
    return { kind, rule, place, frames, depth, ruleNumber };
  });
  if (!rule.length) return { all };
  return { ...(line.length && { line }), rule, ...(all.length > rule.length && { all }) };
}

function sketchAt(row) {
  const [kind, text, ...parts] = rows[row];
  return { kind, text, parts: parts.map(sketchAt) };
}

function columnsOf(panel) {
  const style = getComputedStyle(panel);
  const width = panel.offsetWidth - 2 * parseFloat(style.paddingLeft);
  return Math.max(Math.floor(width / (0.61 * parseFloat(style.fontSize))) - 4, 20);
}

// Scrolls only when it must, so that the text holds still from one step to the next.
function reveal(panel, marked) {
  if (!marked.length) return;
  const frame = panel.getBoundingClientRect();
  const top = marked[0].getBoundingClientRect().top - frame.top;
  const bottom = marked[marked.length - 1].getBoundingClientRect().bottom - frame.top;
  if (top >= 0 && bottom <= panel.clientHeight) return;
  panel.scrollTop += top - Math.max((panel.clientHeight - (bottom - top)) / 2, 4);
}

// As large as it can be with nothing cut off, within what can be read.
function fitSource(panel) {
  const isAlone = view === "line" && innerWidth > 800;
  const texts = [...panel.querySelectorAll(".text")];
  const longest = Math.max(...texts.map((text) => text.textContent.length)) + 6;
  const height = byId("main").clientHeight * (isAlone ? 1 : innerWidth > 800 ? 0.66 : 0.48) - 3 * rem();
  const fitting = Math.min((panel.clientWidth - 2 * rem()) / (0.61 * longest), height / (1.45 * texts.length));
  panel.style.fontSize = `${Math.min(Math.max(fitting, 0.82 * rem(), 12), (isAlone ? 1.4 : 1.1) * rem())}px`;
}

function drawSource(place) {
  const panel = byId("source");
  byId("source-panel").hidden = !sources.length;
  if (!sources.length) return;
  if (place === null && panel.children.length) {
    panel.querySelectorAll("mark").forEach((mark) => mark.replaceWith(mark.textContent));
    return;
  }
  const [source, start, end] = place === null ? [0, 0, 0] : rows[place];
  const { name, rows: lines } = sources[source];
  const marked = lines.findLastIndex(([, offset]) => offset <= start);
  const shown = lines.slice(Math.max(marked - SOURCE_ROWS, 0), marked + SOURCE_ROWS);
  const digits = String(shown.at(-1)[0]).length;
  const drawn = shown.flatMap(([line, offset, text], index) => {
    const letters = [...text]; // Python's offsets count code points.
    const from = Math.max(start - offset, text.search(/\S|$/));
    const to = Math.max(end - offset, from);
    const part = (...range) => letters.slice(...range).join("");
    const mark = part(from, to) && element("mark", "", part(from, to));
    const label = element("span", "number", String(line).padStart(digits, "\u00a0"));
    const code = element("span", "text", part(0, from), mark, part(to));
    code.style.setProperty("--hang", `${Math.min(text.search(/\S|$/) + 2, 24)}ch`);
    const row = element("div", "row", label, code);
    const skips = index > 0 && line > shown[index - 1][0] + 1;
    return skips ? [element("div", "gap"), row] : [row];
  });
  byId("file").textContent = name;
  panel.replaceChildren(...drawn);
  fitSource(panel);
  reveal(panel, panel.querySelectorAll("mark"));
}

function drawExpression(step) {
  const [expression, result] = [byId("expression"), byId("result")];
  const sketch = sketchAt(step.expression);
  byId("outside").textContent = step.outside ? `inside ${counted(step.outside, "more level")}` : "";
  byId("becomes").textContent = step.kind === "return" ? "returns" : "becomes";
  if (step.result === null) {
    byId("becomes").textContent = "Evaluation stops here.";
    result.replaceChildren();
  } else {
    drawText(result, sketchAt(step.result), columnsOf(result));
  }
  drawText(expression, sketch, columnsOf(expression));
  reveal(expression, expression.querySelectorAll(".focus"));
  if (byId("tree").clientWidth) drawTree(byId("tree"), sketch, step.outside > 0, rem() / 15);
}

function drawEnding(isLast) {
  const ending = byId("ending");
  ending.hidden = !isLast || (run.value === null && !run.stopped);
  const leftOut = view === "all" && views.all[position].leftOut;
  if (ending.hidden && leftOut) {
    ending.hidden = false;
    ending.textContent = `The page has no room for the ${counted(leftOut, "step")} before this one.`;
  } else if (run.stopped) {
    ending.textContent = `Stopped after ${counted(views[view].length, "step")}, unfinished.`;
  } else {
    ending.replaceChildren(element("b", "", "Finished."), " The value is ");
    ending.append(element("span", "code", run.value));
  }
}

// Only a sentence about Python has source in it, between backticks.
function drawSentence(step) {
  const isAboutPython = view === "line" || (step.hidden !== null && step.python.frames !== undefined);
  const pieces = isAboutPython && step.kind !== "error" ? step.rule.split("`") : [step.rule];
  byId("rule").replaceChildren(...pieces.map((text, i) => (i % 2 ? element("code", "", text) : text)));
  byId("rule").className = step.rule.length > 64 ? "long" : "";
  document.body.dataset.kind = byId("kind").textContent = step.kind;
}

function drawControls(step) {
  const last = views[view].length - 1;
  byId("count").textContent = `Step ${number(position + 1)} of ${number(last + 1)}`;
  Object.assign(byId("slider"), { max: last + 1, value: position + 1 });
  for (const id of ["first", "back"]) byId(id).ariaDisabled = position === 0;
  for (const id of ["forward", "over", "last"]) byId(id).ariaDisabled = position === last;
  for (const button of byId("views").children) {
    button.hidden = !(button.value in views);
    button.ariaPressed = button.value === view;
  }
  byId("views").hidden = Object.keys(views).length < 2;
  byId("evaluators").hidden = "line" in views && view !== "all"; // Python's frames are the same.
  [...byId("evaluators").children].forEach((button, i) => (button.ariaPressed = runs[i] === run));
  byId("open").hidden = !("all" in views) || (view !== "rule" && closesAt === null);
  byId("open").ariaDisabled = closesAt === null && firstHidden(step) < 0;
  const inside = step.hidden ? `Open ${counted(step.hidden, "step")}` : "Open";
  byId("open").firstChild.textContent = `${closesAt === null ? inside : "Close"} `;
}

// Frames with no boxes, or only closures, leave the tree a column of its own.
function widestBoxes(steps) {
  if (!steps.boxes) {
    const inside = (parents, start) => [...new Set(parents)].flatMap((row) => rows[row].slice(start));
    const slots = inside(inside(steps.map((step) => step.frames), 1), 2);
    const kinds = slots.map((row) => typeof rows[row][1] === "number" && boxes[rows[row][1]]?.[0]);
    const hasData = kinds.some((kind) => kind && kind !== "function");
    steps.boxes = hasData ? "data" : kinds.includes("function") ? "closures" : "none";
  }
  return steps.boxes;
}

function go(index) {
  if (closesAt !== null && (index >= closesAt || views.all[index]?.hidden !== null)) {
    const target = views.all[Math.max(0, Math.min(index, views.all.length - 1))];
    [view, index, closesAt] = ["rule", target.ruleNumber - 1, null];
  }
  const steps = views[view];
  position = Math.max(0, Math.min(index, steps.length - 1));
  const step = steps[position];
  document.body.dataset.view = view;
  document.body.dataset.boxes = widestBoxes(steps);
  drawSentence(step);
  drawControls(step);
  drawEnding(position === steps.length - 1);
  drawSource(step.place);
  if (view !== "line") drawExpression(step);
  const isPython = view === "line" || (view === "rule" && step.python.frames !== undefined);
  byId("memory-title").textContent = isPython ? "Frames" : `${language} frames`;
  byId("depth").textContent = step.depth ? `${number(step.depth)} deep` : "";
  const previous = isPython ? steps[position - 1]?.frames : undefined;
  drawMemory(byId("memory"), step.frames, previous, view === "line" ? 1.5 : 1.2);
  writeLink();
}

// A frame with no address of its own, as in a notebook, has no link to keep.
function writeLink() {
  if (window.parent !== window) return;
  clearTimeout(writeLink.timer); // Browsers limit how often the address may change.
  writeLink.timer = setTimeout(() => {
    const evaluator = run === runs[0] ? "" : `&${run.name}`;
    history.replaceState(null, "", `#${view}=${position + 1}${evaluator}`);
  }, 150);
}

function followLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  const named = ["line", "rule", "all"].find((name) => link.has(name));
  run = runs.find((each) => link.has(each.name)) ?? runs.at(smallClosures && !named ? -1 : 0);
  views = viewsOf(run);
  [view, closesAt] = [named in views ? named : Object.keys(views)[0], null];
  go((named in views && parseInt(link.get(named), 10) - 1) || 0);
}

// From a call to its return, which for a tail call is its caller's; otherwise one step.
function afterSteppingOver() {
  const steps = views[view];
  const [step, next] = [steps[position], steps[position + 1]];
  if (!next || (step.kind !== "call" && !(view === "line" && next.kind === "call"))) {
    return position + 1;
  }
  const depth = view === "line" && step.kind === "call" ? step.depth : next.depth;
  const found = steps.findIndex((x, i) => i > position && x.kind === "return" && x.depth <= depth);
  return found < 0 ? Infinity : found;
}

function firstHidden(step) {
  return views.all?.findIndex((x) => x.ruleNumber === step.ruleNumber && x.hidden === null) ?? -1;
}

function openOrClose() {
  if (closesAt !== null) return go(closesAt);
  const step = views[view][position];
  const first = view === "rule" ? firstHidden(step) : -1;
  if (first < 0) return;
  closesAt = views.all.findLastIndex((x) => x.ruleNumber === step.ruleNumber);
  view = "all";
  go(first);
}

function chooseView(name) {
  const { ruleNumber } = views[view][position];
  [view, closesAt] = [name, null];
  const found = views[view].findIndex((x) => x.ruleNumber >= ruleNumber && x.hidden !== null);
  go(found < 0 ? Infinity : found);
}

function chooseRun(chosen) {
  [run, views] = [chosen, viewsOf(chosen)];
  go(position);
}

function chooseTab(name) {
  document.body.dataset.tab = name;
  for (const button of byId("tabs").children) button.ariaPressed = button.value === name;
}

function setTheme(isDark) {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
}

const following = (items, item) => items[(items.indexOf(item) + 1) % items.length];
const actions = {
  first: () => go(closesAt === null ? 0 : -1),
  back: () => go(position - 1),
  forward: () => go(position + 1),
  over: () => go(afterSteppingOver()),
  last: () => go(Infinity),
  open: openOrClose,
  theme: () => setTheme(document.documentElement.dataset.theme !== "dark"),
};
const keys = {
  Home: actions.first,
  ArrowLeft: actions.back,
  PageUp: actions.back, // A presenter's remote sends these two.
  PageDown: actions.forward,
  ArrowRight: actions.forward,
  ArrowDown: actions.over,
  End: actions.last,
  o: actions.open,
  t: actions.theme,
  v: () => chooseView(following(Object.keys(views), view)),
  c: () => chooseRun(following(runs, run)),
};

for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
for (const each of runs) {
  const button = element("button", "", each.name);
  button.onclick = () => chooseRun(each);
  byId("evaluators").append(button);
}
for (const button of byId("views").children) button.onclick = () => chooseView(button.value);
for (const button of byId("tabs").children) {
  button.onclick = () => (chooseTab(button.value), go(position));
}
byId("slider").oninput = (event) => go(event.target.value - 1);
addEventListener("resize", () => go(position));
addEventListener("hashchange", followLink);
addEventListener("keydown", (event) => {
  const action = keys[event.key] ?? keys[event.key.toLowerCase()];
  // The arrows scroll a panel that the reader has reached with Tab.
  const scrolls = event.key.startsWith("Arrow") && event.target.matches?.(".body:focus-visible");
  if (!action || scrolls || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
prefersDark.onchange = () => setTheme(prefersDark.matches);
setTheme(prefersDark.matches);
document.title = `${title} \u2013 ${language}, step by step`;
chooseTab("memory");
followLink();
