// Draws one step at a time from the rows that page_data.py wrote.

const byId = (id) => document.getElementById(id);
const { title, language, smallClosures, runs, rows, sources } = JSON.parse(
  byId("data").textContent,
);
const SOURCE_ROWS = 30; // Drawn on each side of the marked place.
const STACK_FRAMES = 20;

let run = runs.at(smallClosures ? -1 : 0);
let position = 0;

const number = (n) => n.toLocaleString("en");
const counted = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
const note = (text) => element("div", "note", text);

function stepAt(index) {
  const [kind, rule, expression, outside, result, place, environment, closure, call, depth] =
    run.steps[index];
  return { kind, rule, expression, outside, result, place, environment, closure, call, depth };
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
function reveal(panel, selector) {
  const marked = panel.querySelectorAll(selector);
  if (!marked.length) return;
  const last = marked[marked.length - 1];
  const [top, bottom] = [marked[0].offsetTop, last.offsetTop + last.offsetHeight];
  if (top >= panel.scrollTop && bottom <= panel.scrollTop + panel.clientHeight) return;
  panel.scrollTop = top - Math.max((panel.clientHeight - (bottom - top)) / 2, 4);
}

function drawSource(place) {
  const panel = byId("source");
  byId("source-panel").hidden = !sources.length;
  if (place === null) {
    panel.querySelectorAll("mark").forEach((mark) => mark.replaceWith(mark.textContent));
    return;
  }
  const [source, start, end] = rows[place];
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
  reveal(panel, "mark");
}

function drawExpression(step) {
  const isLast = position === run.steps.length - 1;
  const isValue = isLast && run.value !== null;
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
  byId("ending").hidden = !isValue && !(isLast && run.stopped);
  if (isValue) {
    byId("ending").replaceChildren(element("b", "", "Finished."), " The value is ");
    byId("ending").append(element("span", "code", run.value));
  } else {
    byId("ending").textContent = `Stopped after ${counted(run.steps.length, "step")}, unfinished.`;
  }
  drawText(expression, sketch, columnsOf(expression));
  reveal(expression, ".focus");
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  drawTree(byId("tree"), sketch, step.outside > 0, rem / 14);
}

function equation(name, value) {
  const kind = value.startsWith("#<") ? "closure" : "";
  return element("span", "", element("span", "name", name), " = ", element("bdi", kind, value));
}

function captured(closure) {
  const [, count, ...bindings] = rows[closure];
  const heading = element("h3", "", `captured ${count ? counted(count, "binding") : "nothing"}`);
  const listed = bindings.map((row) => {
    const [name, value, isUsed] = rows[row];
    const remark = isUsed ? "" : element("small", "", "unused");
    return element("div", isUsed ? "" : "unused", equation(name, value), remark);
  });
  if (count > listed.length) listed.push(note(`and ${number(count - listed.length)} more`));
  return element("div", "captured", heading, ...listed);
}

function drawEnvironment(step) {
  const [leftOut, ...bindings] = rows[step.environment];
  const listed = bindings.map((row) => {
    const [name, value, state, closure] = rows[row];
    const inside = closure === null || state === "hidden" ? "" : captured(closure);
    return element("div", `binding ${state}`, equation(name, value), inside);
  });
  if (leftOut) listed.push(note(`and ${counted(leftOut, "older binding")}`));
  if (!listed.length) listed.push(note("No names are bound."));
  if (step.closure !== null) {
    const label = element("span", "closure", rows[step.closure][0]);
    const verb = element("span", "note", step.kind === "call" ? "calling " : "new ");
    listed.unshift(element("div", "in-hand", verb, label, captured(step.closure)));
  }
  byId("environment").replaceChildren(...listed);
  byId("environment").scrollTop = 0;
  reveal(byId("environment"), ".wanted");
}

function drawStack(step) {
  const frames = [];
  let call = step.call;
  while (call !== null && frames.length < STACK_FRAMES) {
    const [name, argument, line, caller] = rows[call];
    const text = element("span", "", element("bdi", "closure", name), ": ", argument);
    frames.push(element("div", "frame", text, line ? element("small", "", `line ${line}`) : ""));
    call = caller;
  }
  if (call !== null) frames.push(note(`and ${counted(step.depth - STACK_FRAMES, "older call")}`));
  byId("depth").textContent = step.depth ? `${number(step.depth)} deep` : "";
  byId("stack").replaceChildren(...(frames.length ? frames : [note("No call is running.")]));
}

function go(index) {
  const last = run.steps.length - 1;
  position = Math.max(0, Math.min(index, last));
  const step = stepAt(position);
  document.body.dataset.kind = byId("kind").textContent = step.kind;
  byId("rule").textContent = step.rule;
  byId("rule").className = step.rule.length > 56 ? "long" : "";
  byId("count").textContent = `Step ${number(position + 1)} of ${number(last + 1)}`;
  Object.assign(byId("slider"), { max: last + 1, value: position + 1 });
  for (const id of ["first", "back"]) byId(id).disabled = position === 0;
  for (const id of ["forward", "over", "last"]) byId(id).disabled = position === last;
  [...byId("evaluators").children].forEach((button, index) => {
    button.setAttribute("aria-pressed", runs[index] === run);
  });
  drawSource(step.place);
  drawExpression(step);
  drawEnvironment(step);
  drawStack(step);
}

// From a call to its return, which for a tail call is its caller's; otherwise one step.
function afterSteppingOver() {
  let index = position + 1;
  if (stepAt(position).kind !== "call" || index === run.steps.length) return index;
  const depth = stepAt(index).depth;
  const returns = (step) => step.kind === "return" && step.depth === depth;
  while (index < run.steps.length && !returns(stepAt(index))) index += 1;
  return index;
}

function choose(chosen) {
  run = chosen;
  go(position);
}

function setTheme(isDark) {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
}

const actions = {
  first: () => go(0),
  back: () => go(position - 1),
  forward: () => go(position + 1),
  over: () => go(afterSteppingOver()),
  last: () => go(Infinity),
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
  t: actions.theme,
  c: () => choose(runs[(runs.indexOf(run) + 1) % runs.length]),
};

for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
for (const each of runs) {
  const button = element("button", "", each.name);
  button.onclick = () => choose(each);
  byId("evaluators").append(button);
}
byId("slider").oninput = (event) => go(event.target.value - 1);
addEventListener("resize", () => go(position));
addEventListener("keydown", (event) => {
  const action = keys[event.key] ?? keys[event.key.toLowerCase()];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
prefersDark.onchange = () => setTheme(prefersDark.matches);
setTheme(prefersDark.matches);
document.title = `${title} \u2013 ${language}, step by step`;
go(0);
