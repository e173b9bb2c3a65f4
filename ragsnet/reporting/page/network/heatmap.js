// A heat map as a table. heading(number, name) makes the content of a row's heading.
function heatmapOf({ rows, columns, rowNumbers, values, reach, scaleLabel, stars }, heading) {
  function cell(row, column) {
    const value = values[row][column];
    const made = element(
      "td",
      {},
      stars ? coefficient(value) + (stars[row][column] ? "*" : "") : "",
    );
    made.style.background = value === null ? palette.muted : signColour(value / reach);
    if (Math.abs(value) > 0.85 * reach) made.style.color = "white";
    return tooltip.attach(made, () => [
      rows[row],
      columns[column],
      [scaleLabel, formatted(value) || "undefined"],
    ]);
  }

  const slant = stars ? 40 : 90;
  const titles = columns.map((name) => shortened(name, 48));
  const top = element(
    "tr",
    {},
    element("th"),
    ...titles.map((title) => element("th", { scope: "col" }, element("span", {}, title))),
  );
  const longest = Math.max(...titles.map((title) => textWidth(title, stars ? "13px" : "10px")));
  top.style.height = `${longest * Math.sin((slant * Math.PI) / 180) + 22}px`;
  top.style.setProperty("--slant", `${-slant}deg`);
  const line = (name, row) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, heading(rowNumbers[row], name)),
      ...columns.map((_, column) => cell(row, column)),
    );
  const body = walkWithArrows(element("tbody", {}, ...rows.map(line)));
  return element(
    "div",
    { className: stars ? "heatmap" : "heatmap dense" },
    element("table", {}, element("thead", {}, top), body),
    element("p", { className: "key" }, signBar(reach), scaleLabel),
  );
}

const signBar = (reach) => colourBar(signed(-reach), [-1, 0, 1].map(signColour), signed(reach));
