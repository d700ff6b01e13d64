// Appended to a report by tests/cli/report.sh. Uses the page as a reader would, and writes what it
// sees into #seen.
"use strict";

const seen = [];
const all = selector => Array.from(document.querySelectorAll(selector));
const visible = () =>
  all("#form-table td.form").filter(cell => cell.offsetParent).map(cell => cell.textContent);
const look = what => seen.push(`${what}: ${visible().join(" ")}`);

function type(text) {
  const box = document.getElementById("search");
  box.value = text;
  box.dispatchEvent(new Event("input"));
  look(`search '${text}'`);
}

function sort(title) {
  all("#form-table button").find(button => button.textContent === title).click();
  look(`sort ${title}`);
}

["ADD", "p01", "add p23", "<b>", "(["].forEach(type);
seen.push(`count: ${document.getElementById("matches").value}`);
document.querySelector('[data-uop="p23"] text').dispatchEvent(new Event("click", { bubbles: true }));
look("click p23");
type("");
["Throughput", "Latency", "Latency", "µops"].forEach(sort);
seen.push(`injected: ${all("img, #form-table td.form *").length}`);
seen.push(`too wide: ${document.documentElement.scrollWidth > innerWidth}`);
document.body.innerHTML = '<pre id="seen"></pre>';
document.getElementById("seen").textContent = `\n${seen.join("\n")}\n`;
