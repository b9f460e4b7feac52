// Search by name. `NAMES` lists [name, kind, module, place, type], with the site's own modules first.
"use strict";

const MOST_RESULTS = 100;
const query = document.getElementById("query");
const results = document.getElementById("results");
const content = document.getElementById("content");

// Lower is better: the whole name or its last part, the start of that part, any part, and then a part with the module.
function rank([name, , module], wanted) {
  const whole = name.toLowerCase();
  const last = whole.replace(/^([^(]*\/)?\(?|\)$/g, "");
  const qualified = `${module}/${whole}`;
  return [last === wanted || whole === wanted, last.startsWith(wanted), whole.includes(wanted),
    wanted.includes("/") && qualified.includes(wanted)].indexOf(true);
}

function element(tag, text) {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

function show() {
  const wanted = query.value.trim().toLowerCase();
  const found = NAMES.map((entry) => [rank(entry, wanted), entry]).filter(([own]) => wanted && own >= 0);
  const items = found.sort(([first], [second]) => first - second).slice(0, MOST_RESULTS).map(([, entry]) => {
    const [name, kind, module, place, type] = entry;
    const [item, link] = [element("li", ""), element("a", name)];
    link.href = place;
    item.append(link, element("code", type), element("small", module ? `${kind} in ${module}` : kind));
    return item;
  });
  if (found.length === 0) items.push(element("li", "No name has that."));
  if (found.length > MOST_RESULTS) items.push(element("li", `There are ${found.length - MOST_RESULTS} more.`));
  results.replaceChildren(...items);
  results.hidden = !wanted;
  content.hidden = Boolean(wanted);
}

function clear() {
  query.value = "";
  show();
}

query.addEventListener("input", show);
query.addEventListener("keydown", (event) => {
  if (event.key === "Escape") clear();
  if (event.key === "Enter") results.querySelector("a")?.click();
});
// A result on this page must be visible before the browser scrolls to it.
results.addEventListener("click", (event) => event.target.href && clear());
document.addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== query) {
    event.preventDefault();
    query.focus();
  }
});
