// Strings always become text nodes, never markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function formatted(number) {
  if (Number.isInteger(number)) return number.toLocaleString("en");
  return Math.abs(number) < 0.001 ? number.toExponential(1) : number.toPrecision(3);
}

// Columns are {title, value(row)}. One with link(row) holds names, which the filter searches.
function addTable(section, columns, nRows) {
  const MOST_SHOWN = 200;
  const rows = Array.from({ length: nRows }, (_, row) => row);
  const filter = element("input", { type: "search", placeholder: "Filter by name", ariaLabel: "Filter by name" });
  const count = element("span", { className: "caption" });
  const body = element("tbody");

  function refresh() {
    const wanted = filter.value.trim().toLowerCase();
    const named = columns.filter((column) => column.link);
    const found = rows.filter((row) => named.some((c) => c.value(row).toLowerCase().includes(wanted)));
    const cell = (column, row) => column.link
      ? element("td", {}, column.link(row))
      : element("td", { className: "number" }, formatted(column.value(row)));
    body.replaceChildren(
      ...found.slice(0, MOST_SHOWN).map((row) => element("tr", {}, ...columns.map((c) => cell(c, row)))),
    );
    const total = `${formatted(found.length)} row${found.length === 1 ? "" : "s"}`;
    count.textContent = found.length > MOST_SHOWN ? `The first ${MOST_SHOWN} of ${total}` : total;
  }

  function sortBy(column, heading) {
    const sign = heading.ariaSort === "descending" ? 1 : -1;
    for (const other of headings) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    rows.sort((a, b) => sign * ((column.value(a) > column.value(b)) - (column.value(a) < column.value(b))));
    refresh();
  }

  const headings = columns.map((column) => {
    const heading = element("th", { className: column.link ? "" : "number" });
    heading.append(element("button", { onclick: () => sortBy(column, heading) }, column.title));
    return heading;
  });
  filter.addEventListener("input", refresh);
  const table = element("table", {}, element("thead", {}, element("tr", {}, ...headings)), body);
  section.append(element("div", { className: "toolbar" }, filter, count), element("div", { className: "scroller" }, table));
  refresh();
}
