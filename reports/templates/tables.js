// A table that does not fit the screen is stacked, so that no number is cut. page.html has the style.
const LONG_CELL = 20;  // letters
const PROSE = 60;  // letters
const LEAST_FOR_PROSE = 240;  // pixels

const tables = [...document.querySelectorAll("table:has(td)")];
for (const table of tables) {
  const headings = [...table.querySelectorAll("th")].map((heading) => heading.textContent);
  for (const cell of table.querySelectorAll("td")) {
    cell.dataset.heading = headings[cell.cellIndex] ?? "";
    cell.classList.toggle("long", cell.textContent.length > LONG_CELL);
  }
}

function fits(table) {
  const isSqueezed = (cell) => cell.textContent.length > PROSE && cell.clientWidth < LEAST_FOR_PROSE;
  const isNarrow = table.clientWidth < 2 * LEAST_FOR_PROSE;
  return table.scrollWidth <= table.clientWidth && !(isNarrow && [...table.querySelectorAll(".long")].some(isSqueezed));
}

let fittedWidth = null;

function fitTables() {
  if (document.body.clientWidth === fittedWidth) return;  // a phone's height changes as it scrolls
  fittedWidth = document.body.clientWidth;
  tables.forEach((table) => table.classList.remove("fits", "stacked"));
  const styles = tables.map((table) => (fits(table) ? "fits" : "stacked"));
  tables.forEach((table, n) => table.classList.add(styles[n]));
}

fitTables();
addEventListener("resize", fitTables);
