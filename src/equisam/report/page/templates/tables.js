// Sorts tables, saves them as CSV, and cuts the wide ones to fit a sheet of paper.
const MOST_PRINTED = 11; // columns of numbers
const isHeading = (row) => row.classList.contains("heading");
const headsOf = (grid) => [...grid.tHead.rows].at(-1).cells;
const asNumber = (text) => text.replace("−", "-").replace(/[,%+]/g, "");
const isNumber = (text) => /^-?\d+(\.\d+)?(e-?\d+)?$/.test(asNumber(text).replace("−", "-"));

function valueOf(cell) {
  const text = (cell.querySelector("[data-result]") ?? cell.firstChild)?.textContent.trim() || cell.textContent.trim();
  if (isNumber(text)) return Number(asNumber(text).replace("−", "-"));
  return text === "–" ? "" : text;
}

// Rows stay under their own heading. A third click brings back the first order.
const firstOrder = new Map();
function sortBy(head) {
  const grid = head.closest("table");
  const body = grid.tBodies[0];
  if (!firstOrder.has(grid)) firstOrder.set(grid, [...body.rows]);
  const next = { none: "descending", descending: "ascending", ascending: "none" }[head.getAttribute("aria-sort")];
  for (const other of grid.querySelectorAll("[aria-sort]")) other.setAttribute("aria-sort", other === head ? next : "none");
  const sign = { descending: -1, ascending: 1, none: 0 }[next];
  const rank = (value) => (value === "" ? 2 : typeof value === "string" ? 1 : 0);
  const compare = (one, other) => {
    const [a, b] = [one, other].map((row) => valueOf(row.cells[head.cellIndex]));
    return rank(a) - rank(b) || sign * (rank(a) ? a.localeCompare(b, "en", { numeric: true }) : a - b);
  };
  const runs = [[]];
  for (const row of firstOrder.get(grid)) {
    if (isHeading(row)) runs.push([row], []);
    else runs.at(-1).push(row);
  }
  body.append(...runs.flatMap((run) => (sign ? run.sort(compare) : run)));
}

function csvOf(grid) {
  const field = (cell) => {
    const text = (cell.innerText || cell.textContent).replace(/\s+/g, " ").trim();
    if (cell.matches("td") && isNumber(text)) return asNumber(text).replace("−", "-");
    // A spreadsheet would run a name that starts like a formula.
    return `"${text.replace(/^[=+\-@]/, "'$&").replaceAll('"', '""')}"`;
  };
  const line = (row) => [...row.cells].map((cell) => field(cell) + ",".repeat(cell.colSpan - 1)).join(",");
  const notices = [...document.querySelectorAll("#findings .notice")].map(field);
  return `\ufeff${[...[...grid.rows].map(line), ...notices].join("\n")}\n`;
}

for (const [number, grid] of document.querySelectorAll("main table").entries()) {
  if (!grid.matches(".paired") && grid.tBodies[0].rows.length > 1) {
    for (const head of headsOf(grid)) if (head.matches("th")) head.setAttribute("aria-sort", "none");
  }
  grid.querySelector(`td:is(${EXPLAINED})`)?.setAttribute("tabindex", "0");
  if (!grid.querySelector("[tabindex]")) grid.querySelector("[aria-sort]")?.setAttribute("tabindex", "0");
  if (grid.matches(".saved")) continue;
  const link = Object.assign(make("a", "CSV", "csv screen"), { href: "#", download: `${grid.closest("section").id}_${number + 1}.csv` });
  link.addEventListener("click", () => (link.href = `data:text/csv;charset=utf-8,${encodeURIComponent(csvOf(grid))}`));
  grid.parentElement.after(link);
}

function inParts(grid) {
  const width = grid.matches(".paired") ? 2 : 1;
  const columns = Math.max(...[...grid.tBodies[0].rows].map((row) => row.cells.length - 1)) / width;
  const parts = Math.ceil(columns / (width === 1 ? MOST_PRINTED : 7));
  const step = Math.ceil(columns / parts);
  if (parts < 2) return [];
  return Array.from({ length: parts }, (_, part) => {
    const copy = grid.cloneNode(true);
    while (copy.tHead.rows.length > 1) copy.tHead.rows[0].remove();
    for (const row of copy.rows) {
      const each = row.parentElement === copy.tHead ? 1 : width;
      [...row.cells].slice(1).forEach((cell, n) => Math.floor(n / each / step) === part || cell.remove());
    }
    copy.classList.add("part");
    return copy;
  });
}

// Paper cannot be unfolded, so results print in full; source tables print only if opened.
let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = [...document.querySelectorAll("details.prints:not([open])")];
  for (const details of unfolded) details.open = true;
  for (const grid of document.querySelectorAll("details table.numbers:not(.part, .cut)")) {
    const parts = inParts(grid);
    grid.after(...parts);
    grid.classList.toggle("cut", parts.length > 0);
  }
});
addEventListener("afterprint", () => {
  for (const details of unfolded) details.open = false;
});
