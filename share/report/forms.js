// Searches and sorts the table of forms. Without scripts the page still shows all of it.
"use strict";

const table = document.getElementById("form-table");
const search = document.getElementById("search");
const forms = Array.from(table.tBodies[0].rows, row => ({
  row,
  name: row.cells[0].textContent.toLowerCase(),
  uops: Array.from(row.cells[1].children, uop => uop.lastChild.textContent),
}));
const uops = new Set(forms.flatMap(form => form.uops));

// A word that spells a µop finds just that: p01 does not find p015, nor pA vpaddd.
function matches(form, word) {
  return uops.has(word) ? form.uops.includes(word) : form.name.includes(word.toLowerCase());
}

function filter() {
  const words = search.value.split(/\s+/).filter(Boolean);
  let shown = 0;
  for (const form of forms) {
    form.row.hidden = !words.every(word => matches(form, word));
    shown += !form.row.hidden;
  }
  document.getElementById("matches").value =
    `${shown.toLocaleString("en")} of ${forms.length.toLocaleString("en")} forms`;
}

function comparison(column, direction) {
  if (column === 0) {
    const collator = new Intl.Collator("en", { numeric: true });
    return (a, b) => direction * collator.compare(a.name, b.name);
  }
  const values = new Map(forms.map(form => {
    const cell = form.row.cells[column];
    return [form, parseFloat(cell.dataset.count ?? cell.textContent)];
  }));
  // Forms without a value come last in either direction.
  return (a, b) => {
    const x = values.get(a), y = values.get(b);
    return isNaN(x) - isNaN(y) || direction * (x - y) || 0;
  };
}

function sortBy(header) {
  const descending = header.getAttribute("aria-sort") === "ascending";
  for (const other of header.parentNode.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", descending ? "descending" : "ascending");
  forms.sort(comparison(header.cellIndex, descending ? -1 : 1));
  table.tBodies[0].replaceChildren();
  for (const form of forms) table.tBodies[0].append(form.row);
}

search.addEventListener("input", filter);
for (const header of table.tHead.rows[0].cells)
  header.addEventListener("click", () => sortBy(header));
for (const row of document.querySelectorAll("[data-uop]"))
  row.addEventListener("click", () => {
    search.value = row.dataset.uop;
    filter();
    document.getElementById("forms").scrollIntoView();
  });
filter();
