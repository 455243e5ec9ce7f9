// The page is whole without this script. It adds sorting and the two buttons.

const root = document.documentElement;

const theme = document.getElementById("theme");
theme.hidden = false;
theme.onclick = () => {
  const wanted = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.dataset.theme = (root.dataset.theme ?? wanted) === "dark" ? "light" : "dark";
};

const names = document.getElementById("names");
names.hidden = false;
names.onclick = () => names.setAttribute("aria-pressed", root.classList.toggle("anonymous"));

// A cell with an empty key has no number, and comes last in either direction.
function compare(a, b, direction) {
  const [x, y] = [a.dataset.key, b.dataset.key];
  if (x === undefined) return direction * a.textContent.localeCompare(b.textContent);
  return (x === "") - (y === "") || direction * (x - y);
}

const table = document.querySelector("#class table");
const headings = [...table.tHead.rows[0].cells];
headings.forEach((heading, column) => {
  heading.onclick = () => {
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    const rows = [...table.tBodies[0].rows];
    rows.sort((a, b) => compare(a.cells[column], b.cells[column], direction));
    table.tBodies[0].append(...rows);
  };
});

// Paper cannot be clicked, so these lists are opened for it.
window.onbeforeprint = () => {
  for (const list of document.querySelectorAll(".more, #left-out details")) list.open = true;
};
