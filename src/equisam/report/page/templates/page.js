"use strict";
// Shows the explanation of a result or a SAM cell. Users' text only ever becomes text nodes.
const byId = (id) => document.getElementById(id);
const dialog = byId("explanation");
const STATUSES = ["published", "derived", "assumed", "estimated", "fitted"];

let data, cells;

async function unpack() {
  const bytes = Uint8Array.from(atob(byId("data").textContent), (letter) => letter.charCodeAt(0));
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  data = await new Response(stream).json();
  cells = new Map(data.sam?.cells.map(([row, column, ...rest]) => [`${row},${column}`, rest]));
  if (data.sam) setUpHeatMap();
  document.documentElement.classList.add("ready");
}
const unpacked = unpack();

function make(tag, children = [], className = "") {
  const element = document.createElement(tag);
  element.append(...[children].flat());
  if (className) element.className = className;
  return element;
}

function grid(head, rows, labels, smallPrint, total) {
  const isStatus = (text, n) => head[n] === "Status" && STATUSES.includes(text);
  const cell = (tag) => (text, n) =>
    make(tag, isStatus(text, n) ? make("span", text, text) : text, n >= labels ? "n" : "");
  const body = rows.flatMap((row, n) => {
    const line = make("tr", row.map(cell("td")), total && n === rows.length - 1 ? "bold" : "");
    if (!smallPrint[n]) return [line];
    const beneath = make("td", smallPrint[n]);
    beneath.colSpan = head.length;
    return [line, make("tr", beneath, "small-print")];
  });
  return make("table", [make("thead", make("tr", head.map(cell("th")))), make("tbody", body)], "listing");
}

const DRAW = {
  heading: (text) => make("h3", text),
  paragraph: (text) => make("p", text),
  note: (text) => make("p", text, "note"),
  bullet: (text) => make("ul", make("li", text)),
  grid,
};

function show(title, blocks) {
  byId("explanation-title").textContent = title;
  const written = blocks.map((block) => data.texts[block] ?? block); // a number stands for a text
  byId("explanation-body").replaceChildren(...written.map(([kind, ...rest]) => DRAW[kind](...rest)));
  dialog.showModal();
  dialog.scrollTop = 0;
}

function explainResult(index) {
  const [title, blocks, solve] = data.results[index];
  show(title, [...blocks, ...data.shared[solve]]);
}

function account(index) {
  const description = data.sam.descriptions[index];
  return data.sam.accounts[index] + (description ? ` (${description})` : "");
}
const payment = (row, column) => `${account(column)} pays ${account(row)}`;

function explainCell(row, column) {
  const cell = cells.get(`${row},${column}`);
  const empty = [["paragraph", "This cell is empty, before and after balancing."]];
  const inShort = (values) => [
    ["grid", ["Prior", "Balanced"], [values], 0, [], false],
    ["note", "This SAM is too large to explain every cell here. The command equisam explain tells the whole story of any cell."],
  ];
  show(payment(row, column), cell ? (cell[1] ?? inShort(cell[0])) : empty);
}

async function explain(element) {
  await unpacked;
  const { result, cell } = element.dataset;
  if (result !== undefined) explainResult(Number(result));
  else explainCell(...cell.split(",").map(Number));
}

const EXPLAINED = "[data-result], [data-cell]";
const IN_GRID = `td:is(${EXPLAINED}), [aria-sort]`;
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const activate = (element) => (element.matches("th") ? sortBy(element) : explain(element));
const activates = (event) => event.key === "Enter" || event.key === " ";

// Each table is one stop for the Tab key; the arrow keys move within it.
function focusCell(cell) {
  cell.closest("table").querySelector("[tabindex]")?.removeAttribute("tabindex");
  cell.tabIndex = 0;
  cell.focus();
}

function neighbour(cell, [down, right]) {
  const rows = cell.closest("table").rows;
  let [row, column] = [cell.parentElement.rowIndex, cell.cellIndex];
  do {
    [row, column] = [row + down, column + right];
    if (rows[row]?.cells[column]?.matches(IN_GRID)) return rows[row].cells[column];
  } while (rows[row] && (down || rows[row].cells[column]));
  return cell;
}

document.addEventListener("click", (event) => {
  if (event.target === dialog) return dialog.close();
  const element = event.target.closest(`${EXPLAINED}, [aria-sort]`);
  if (!element) return;
  event.preventDefault();
  if (element.matches(IN_GRID)) focusCell(element);
  activate(element);
});
document.addEventListener("keydown", (event) => {
  if (event.altKey || !event.target.matches(IN_GRID)) return;
  if (event.key in ARROWS) focusCell(neighbour(event.target, ARROWS[event.key]));
  else if (activates(event)) activate(event.target);
  else return;
  event.preventDefault();
});

function setUpHeatMap() {
  const size = data.sam.accounts.length;
  const [map, rows, columns] = ["sam-map", "sam-row", "sam-column"].map(byId);
  for (const list of [rows, columns]) {
    list.append(...data.sam.accounts.map((_, index) => new Option(account(index), index)));
  }
  const chosen = () => [rows.selectedIndex, columns.selectedIndex];
  const inside = (index) => Math.min(Math.max(Math.floor(index), 0), size - 1);

  function point(row, column) {
    byId("sam-cross").setAttribute("d", `M0 ${row}h${size}v1H0zM${column} 0h1v${size}h-1z`);
    byId("sam-cursor").setAttribute("d", `M${column} ${row}h1v1h-1z`);
    const cell = cells.get(`${row},${column}`);
    const figures = cell ? cell[0].join(" → ") : "empty";
    byId("sam-readout").textContent = `${payment(row, column)}: ${figures}`;
  }
  function choose(row, column) {
    [rows.selectedIndex, columns.selectedIndex] = [inside(row), inside(column)];
    point(...chosen());
  }
  function under(event) {
    const box = map.getBoundingClientRect();
    const shares = [(event.clientY - box.top) / box.height, (event.clientX - box.left) / box.width];
    return shares.map((share) => inside(share * size));
  }

  map.addEventListener("pointermove", (event) => point(...under(event)));
  map.addEventListener("click", (event) => {
    choose(...under(event));
    explainCell(...chosen());
  });
  map.addEventListener("keydown", (event) => {
    if (event.key in ARROWS && !event.altKey) {
      const step = event.shiftKey ? 5 : 1;
      choose(...chosen().map((index, axis) => index + step * ARROWS[event.key][axis]));
      byId("sam-cursor").scrollIntoView({ block: "center", inline: "center" });
    } else if (activates(event)) explainCell(...chosen());
    else return;
    event.preventDefault();
  });
  for (const list of [rows, columns]) list.addEventListener("change", () => point(...chosen()));
  byId("sam-explain").addEventListener("click", () => explainCell(...chosen()));
  byId("sam-zoom")?.addEventListener("change", (event) => {
    byId("sam-window").classList.toggle("enlarged", event.target.checked);
  });
}

byId("show-ranges")?.addEventListener("change", (event) => {
  byId("tables").classList.toggle("with-ranges", event.target.checked);
});
// A link into the detail unfolds what it leads to.
function unfold() {
  const target = byId(decodeURIComponent(location.hash.slice(1)));
  const details = target?.closest("details") ?? (target?.matches("#detail ~ *") && target.querySelector("details"));
  if (details) details.open = true;
  target?.scrollIntoView();
}
addEventListener("hashchange", unfold);
if (location.hash) unfold();
