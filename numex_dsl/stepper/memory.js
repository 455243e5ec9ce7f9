// Frames on the left, the boxes that their variables point to on the right, and arrows between.
// memory.py describes the data.

const MOST_BOXES = 60;
const SMALLEST_ZOOM = 0.62;

function drawMemory(panel, row, previousRow, largestZoom) {
  const pointers = []; // Each is a dot, and the number of the box that it points to.
  const drawn = new Map();

  function content(value) {
    if (typeof value === "string") return element("bdi", "value", value);
    const dot = element("span", "dot");
    dot.dataset.to = value;
    pointers.push([dot, value]);
    return element("span", "value pointer", dot);
  }

  function slot([label, value, state], more = "") {
    const remark = state === "unused" ? element("small", "", "unused") : "";
    const name = element("bdi", "label", label);
    return element("div", `slot ${state} ${more}`, name, content(value), remark);
  }

  function frame([name, line, ...slots], earlier, isRunning) {
    const isChanged = (row) => earlier?.[0] === name && !earlier.includes(row, 2) && previousRow;
    const heading = element("h3", "", element("bdi", "", name));
    if (line) heading.append(element("small", "", line));
    const listed = slots.map((row) => slot(rows[row], isChanged(row) ? "changed" : ""));
    return element("div", isRunning ? "frame running" : "frame", heading, ...listed);
  }

  // A box, and to its right the boxes that it is the first to point to.
  function family(number) {
    if (typeof number === "string" || drawn.has(number)) return "";
    const isCut = !boxes[number] || drawn.size >= MOST_BOXES;
    const [kind, title, slots] = isCut ? ["cut", "...", []] : boxes[number];
    const isRow = kind === "pair" || (isSequence(kind) && slots.every(holdsText));
    const isNumbered = kind === "list" || kind === "tuple";
    const labelOf = (label, index) => label || (isNumbered ? `${index}` : "");
    const listed = slots.map(([label, ...rest], index) => slot([labelOf(label, index), ...rest]));
    const box = element("div", `box ${kind} ${isRow ? "across" : "down"}`);
    if (title) box.append(element("h3", "", title));
    if (slots.length) box.append(element("div", "slots", ...listed));
    else if (kind !== "function" && !isCut) box.append(note("empty"));
    box.dataset.number = number;
    drawn.set(number, box);
    const targets = slots.map(([, value]) => value);
    if (kind !== "pair") return element("div", "family", box, column(targets));
    const rest = column([targets[1]]); // A list runs to the right, and its elements hang under it.
    return element("div", "family", element("div", "hanging", box, family(targets[0])), rest);
  }

  const column = (numbers) => element("div", "children", ...numbers.map(family).filter(Boolean));
  const isSequence = (kind) => ["list", "tuple", "set"].includes(kind);
  const holdsText = ([, value]) => typeof value === "string";

  const [older, ...frames] = rows[row];
  const [olderBefore, ...framesBefore] = previousRow ? rows[previousRow] : [0];
  const stack = element("div", "frames");
  if (older) stack.append(note(`${counted(older, "older frame")} not shown`));
  frames.forEach((each, index) => {
    const earlier = rows[framesBefore[index + older - olderBefore]];
    stack.append(frame(rows[each], earlier, index === frames.length - 1));
  });
  const heap = column(pointers.map(([, number]) => number));
  const arrows = shape("svg", { class: "arrows", "aria-hidden": "true" });
  const picture = element("div", "picture", stack, heap, arrows);
  panel.replaceChildren(picture);
  alignWithFrames(heap, pointers);
  zoomToFit(panel, picture, largestZoom);
  drawArrows(arrows, pointers, drawn);
  const running = stack.querySelector(".running");
  if (running) reveal(panel, [running]);
}

// A family starts no higher than the variable that first points to it, so arrows stay short.
function alignWithFrames(heap, pointers) {
  for (const family of heap.children) {
    const box = family.querySelector(".box");
    const [dot] = pointers.find(([, number]) => number === Number(box.dataset.number));
    const gap = dot.getBoundingClientRect().top - family.getBoundingClientRect().top - 12;
    if (gap > 0) family.style.marginTop = `${gap}px`;
  }
}

function zoomToFit(panel, picture, largest) {
  const [width, height] = [panel.clientWidth - 28, panel.clientHeight - 14];
  const fitting = Math.min(width / picture.offsetWidth, height / picture.offsetHeight, largest);
  const zoom = Math.max(Math.floor(fitting * 10) / 10, SMALLEST_ZOOM);
  picture.style.zoom = zoom;
}

// An arrow's line, its tip, and which way it points there.
function route(dot, box, unit, lanes) {
  const from = dot.getBoundingClientRect();
  const [x, y] = [from.x + unit / 2, from.y + unit / 2];
  const { left, right, top, height } = box.getBoundingClientRect();
  const parent = box.closest(".family").parentElement.closest(".family");
  const isNext = parent !== null && dot.closest(".family") === parent;
  const middle = top + Math.min(height / 2, unit * 2);
  const curve = (toX, toY, reach, approach) =>
    `M${x},${y} C${x + reach},${y} ${toX - approach},${toY} ${toX},${toY}`;
  if (isNext && dot.closest(".pair .slot:first-child")) {
    return [`M${x},${y} V${top - unit}`, [x, top], [0, 1]];
  }
  if (left < x) return [curve(right + unit, middle, unit * 6, -unit * 6), [right, middle], [-1, 0]];
  if (isNext || !parent) {
    return [curve(left - unit, middle, (left - x) * 0.7, (left - x) / 2), [left, middle], [1, 0]];
  }
  // Other boxes stand in the way, so it runs along the gap above the box's row.
  const shift = (lanes.used++ % 3) * unit; // Keeps neighbouring arrows apart.
  const [lane, tip] = [top - unit * 1.5 - shift * 0.6, left + unit * 1.5 + shift];
  const turn = Math.min(x + unit * (dot.closest(".frame") ? 11 : 6), tip - unit * 2);
  const along = `H${tip - unit} Q${tip},${lane} ${tip},${top - unit}`;
  return [`${curve(turn, lane, (turn - x) * 0.8, unit * 3 + shift / 2)} ${along}`, [tip, top], [0, 1]];
}

function drawArrows(svg, pointers, drawn) {
  const origin = svg.getBoundingClientRect();
  svg.setAttribute("viewBox", `${origin.x} ${origin.y} ${origin.width} ${origin.height}`);
  const lanes = { used: 0 };
  for (const [dot, number] of pointers) {
    const box = drawn.get(number);
    const unit = dot.getBoundingClientRect().width;
    const [path, end, [dx, dy]] = route(dot, box, unit, lanes);
    const back = (far, aside) => [end[0] - dx * far + dy * aside, end[1] - dy * far + dx * aside];
    const curve = shape("path", { d: path });
    const corners = [end, back(unit * 1.2, unit / 2), back(unit * 1.2, -unit / 2)];
    const head = shape("polygon", { points: corners.join(" ") });
    const state = dot.closest(".frame:not(.running)") ? "waiting" : "";
    const arrow = shape("g", { class: state }, curve, head);
    svg.append(arrow);
    for (const target of [dot.parentElement, box]) {
      target.addEventListener("pointerenter", () => arrow.classList.add("lit"));
      target.addEventListener("pointerleave", () => arrow.classList.remove("lit"));
    }
  }
}
