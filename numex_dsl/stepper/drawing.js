// A sketch, {kind, text, parts}, as indented text and as a tree.
// Whatever a user wrote goes into the page as a text node, never as markup.

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS(document.getElementById("tree").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const isMark = (sketch) => sketch.kind === "focus" || sketch.kind === "call";
const isAtom = (sketch) => sketch.kind === "name" || sketch.kind === "constant";
const unmarked = (sketch) => (isMark(sketch) ? unmarked(sketch.parts[0]) : sketch);
const holdsCall = (sketch) => sketch.kind === "call" || sketch.parts.some(holdsCall);

function flatLength(sketch) {
  if (isMark(sketch)) return flatLength(sketch.parts[0]);
  const own = sketch.text.length + (sketch.kind === "form" ? 2 : 0);
  return sketch.parts.reduce((length, part) => length + 1 + flatLength(part), own);
}

// What waits outside the running call is dimmed: its variables belong to other environments.
function drawText(target, root, width) {
  let column = 0;
  let isWaiting = holdsCall(root);
  let parent = target;

  function write(text, kind = "") {
    parent.append(element("span", isWaiting ? `${kind} waiting` : kind, text));
    column += text.length;
  }

  function newLine(indent) {
    target.append("\n" + " ".repeat(indent));
    if (parent !== target) target.append((parent = parent.cloneNode())); // Leaves indents unmarked.
    column = indent;
  }

  function draw(sketch, indent) {
    if (sketch.kind === "focus") {
      target.append((parent = element("span", "focus")));
      draw(sketch.parts[0], indent);
      parent = target;
    } else if (sketch.kind === "call") {
      isWaiting = holdsCall(sketch.parts[0]);
      draw(sketch.parts[0], indent);
      isWaiting = true;
    } else if (sketch.kind === "form") {
      drawForm(sketch, indent);
    } else {
      write(sketch.text, sketch.kind);
    }
  }

  function drawForm(form, indent) {
    const fits = (part) => column + 1 + flatLength(part) <= width;
    const isFlat = column + flatLength(form) <= width || form.parts.every(isAtom);
    const isLetrec = form.text === "letrec";
    write("(" + form.text);
    let isHeader = !isLetrec;
    form.parts.forEach((part, index) => {
      const isLast = index === form.parts.length - 1;
      const isChain = isLast && form.text === unmarked(part).text && form.text === "apair";
      const inner = isChain ? indent : Math.min(indent + 2, width >> 1);
      isHeader &&= !isLast && (isAtom(part) || fits(part));
      const followsName = isLetrec && form.parts[index - 1]?.kind === "name";
      if (isFlat || isHeader || followsName) write(" ");
      else newLine(inner);
      draw(part, inner);
    });
    write(")");
  }

  target.replaceChildren();
  draw(root, 0);
}

const TREE = { character: 9.1, padding: 14, gap: 8, level: 40, box: 26, longest: 26 };
const CONSTANTS = ["num", "int", "bool", "munit", "aunit"]; // In every edition's spelling.
const LEAF_KINDS = { var: "name", ...Object.fromEntries(CONSTANTS.map((c) => [c, "constant"])) };

// A box holds a form with its names. A constant or a variable needs no form around it.
function boxOf(sketch, isReducing) {
  if (sketch.kind === "focus") return boxOf(sketch.parts[0], true);
  let { kind, text } = sketch;
  const atoms = sketch.parts.filter(isAtom).map((atom) => atom.text.replace(/^"([\w-]+)"$/, "$1"));
  const children = sketch.parts.filter((part) => !isAtom(part));
  if (kind === "form" && text in LEAF_KINDS && !children.length) {
    [kind, text] = [LEAF_KINDS[text], atoms[0] ?? text];
  } else {
    text = [text.replace(/^#<(.*)>$/, "$1"), ...atoms].join(" ");
  }
  const letters = [...text];
  if (kind !== "call" && letters.length > TREE.longest) letters.splice(TREE.longest - 1, Infinity, "\u2026");
  const width = Math.max(letters.length * TREE.character + TREE.padding, TREE.box);
  const boxes = children.map((child) => boxOf(child, isReducing));
  return arranged({ kind, text: letters.join(""), width, isReducing, children: boxes, x: 0 });
}

// Pushes subtrees together until their outlines touch. `left` and `right` hold one edge a level.
function arranged(box) {
  const left = [];
  const right = [];
  for (const child of box.children) {
    const overlaps = child.left.slice(0, right.length).map((edge, level) => right[level] - edge);
    child.x = overlaps.length ? Math.max(...overlaps) + TREE.gap : 0;
    child.left.forEach((edge, level) => (left[level] ??= edge + child.x));
    child.right.forEach((edge, level) => (right[level] = edge + child.x));
  }
  const middle = (box.children.at(-1)?.x ?? 0) / 2;
  for (const child of box.children) child.x -= middle;
  box.left = [-box.width / 2, ...left.map((edge) => edge - middle)];
  box.right = [box.width / 2, ...right.map((edge) => edge - middle)];
  return box;
}

const holdsFocus = (sketch) => sketch.kind === "focus" || sketch.parts.some(holdsFocus);
const widthOf = (box) => Math.max(...box.right) - Math.min(...box.left) + 4;
const heightOf = (box) => (box.left.length - 1) * TREE.level + TREE.box + 4;

// The sketch with at most that many levels under each part that is not on the way to the focus.
function pruned(sketch, levels) {
  const isOnTheWay = holdsFocus(sketch);
  const isLeaf = sketch.parts.every(isAtom);
  if (!isOnTheWay && !isLeaf && levels < 1) return { kind: "cut", text: "...", parts: [] };
  const left = isOnTheWay ? levels : levels - 1;
  return { ...sketch, parts: sketch.parts.map((part) => pruned(part, left)) };
}

// Leaves out deep parts, and then outer forms, until the rest can be read from the back of a room.
function fitted(sketch, isCut, svg, smallestScale) {
  const inner = sketch.parts.find(holdsFocus);
  const isInnermost = !inner || inner.kind === "focus" || sketch.kind === "focus";
  let root;
  for (const levels of isInnermost ? [12, 6, 5, 4, 3, 2, 1] : [12, 4, 2]) {
    const shown = pruned(sketch, levels);
    root = boxOf(isCut ? { kind: "cut", text: "...", parts: [shown] } : shown, false);
    const scale = Math.min(svg.clientWidth / widthOf(root), svg.clientHeight / heightOf(root));
    if (scale >= smallestScale) return root;
  }
  return isInnermost ? root : fitted(inner, true, svg, smallestScale);
}

function drawTree(svg, sketch, isCut, usualScale) {
  const root = fitted(sketch, isCut, svg, usualScale * 0.72);
  const largestScale = usualScale * 1.3;
  const edges = [];
  const boxes = [];

  function draw(box, x, y) {
    for (const child of box.children) {
      const ends = { x1: x, y1: y + TREE.box, x2: x + child.x, y2: y + TREE.level };
      edges.push(shape("line", { ...ends, class: box.isReducing ? "reducing" : "" }));
      draw(child, ends.x2, ends.y2);
    }
    const outline = { x: x - box.width / 2, y, width: box.width, height: TREE.box, rx: 7 };
    const label = shape("text", { x, y: y + 18 }, box.text);
    const classes = box.isReducing ? `${box.kind} reducing` : box.kind;
    boxes.push(shape("g", { class: classes }, shape("rect", outline), label));
  }

  draw(root, 0, 2);
  const middle = (Math.min(...root.left) + Math.max(...root.right)) / 2;
  const width = Math.max(widthOf(root), svg.clientWidth / largestScale);
  svg.setAttribute("viewBox", `${middle - width / 2} 0 ${width} ${heightOf(root)}`);
  svg.setAttribute("preserveAspectRatio", "xMidYMin");
  svg.replaceChildren(...edges, ...boxes);
}
